"""What the export and the import of DXF agree on."""

#: Of the extended data on each thing that we draw. Each item is "key=value", and the first key
#: says what the thing is: unit, heading, drive or ring.
APPLICATION_ID = "SLC_DESKTOP"

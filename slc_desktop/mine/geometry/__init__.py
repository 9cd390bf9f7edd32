"""What follows from where the units are: their boxes, links and headings."""

<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-slc-project">
    <comment>SLC Desktop project</comment>
    <sub-class-of type="application/json"/>
    <icon name="slc-desktop"/>
    <glob pattern="*.slc"/>
  </mime-type>
</mime-info>

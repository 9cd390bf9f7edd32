"""`slc-desktop --self-test`: checks an installation by using it."""

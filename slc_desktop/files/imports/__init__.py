"""Tables, workbooks and block models, as people really save them."""

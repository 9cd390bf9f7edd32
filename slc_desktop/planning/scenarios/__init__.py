"""Named overrides of a project, solved and compared with it."""

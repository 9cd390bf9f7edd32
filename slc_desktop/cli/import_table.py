from slc_desktop.cli.arguments import AddParser


def add_command(add_parser: AddParser) -> None:
    pass

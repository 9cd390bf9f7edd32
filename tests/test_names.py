import re
from collections import Counter
from pathlib import Path

import slc_desktop


def test_no_class_name_is_defined_twice():
    sources = Path(slc_desktop.__file__).parent.rglob("*.py")
    texts = (source.read_text(encoding="utf-8") for source in sources)
    names = Counter(name for text in texts for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []

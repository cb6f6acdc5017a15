from tools.generate import generated_files


def test_the_generated_files_are_fresh():
    stale = [
        path.name for path, text in generated_files().items() if path.read_text(encoding="utf-8") != text
    ]
    assert not stale, "run `make generate`"

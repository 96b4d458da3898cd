import errno
import gzip
import os
import subprocess
import sys
from functools import partial, update_wrapper
from pathlib import Path

import pytest

from termcore.errors import InputError
from termcore.formats import files, folders
from termcore.formats.files import located, read_text, read_toml, replacing
from termcore.formats.folders import replacing_folder

WESTERN = "region,value\nPäijät-Häme,1\nÎle-de-France,2 €\n"
CHINESE = "地区,产出\n北京,1\n内蒙古,2\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((WESTERN, e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *((CHINESE, e) for e in ("utf-8", "utf-16-le", "gbk", "gb18030")),
        ("code,name\n11,京\n12,津\n", "gbk"),
        ("지역,산출\n서울특별시,1\n부산광역시,2\n경기도,3\n", "cp949"),
        ("region,value\nÅland,1\n", "cp1252"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.filterwarnings("ignore:.*does not say its encoding")
def test_usual_encodings_and_line_ends(tmp_path, text, encoding, line_end):
    (tmp_path / "a").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "a") == text


@pytest.mark.parametrize("name", ["서울", "경기도", "뿌리 산업"])
def test_a_few_korean_words_are_not_taken_for_chinese(tmp_path, name):
    (tmp_path / "a").write_bytes(f"region,group\n11,{name}\n".encode("cp949"))
    with pytest.raises(InputError, match="line 2: cannot tell the file's encoding"):
        read_text(tmp_path / "a")


def test_a_stray_null_is_not_taken_for_utf16(tmp_path):
    (tmp_path / "a").write_bytes(b"region,value\nIA\0,1\nNE,2\n")
    with pytest.raises(InputError, match="not a text file"):
        read_text(tmp_path / "a")


def test_a_foreign_byte_in_utf8_is_located(tmp_path):
    (tmp_path / "a").write_bytes(WESTERN.encode() + b"Caf\xe9,3\n")
    with pytest.raises(InputError, match="line 4, is not utf-8"):
        read_text(tmp_path / "a")


def test_gzip_is_unpacked_within_a_limit(tmp_path):
    path, packed = tmp_path / "a.gz", gzip.compress(b"x" * 5000)
    path.write_bytes(packed)
    assert read_text(path) == "x" * 5000
    with pytest.raises(InputError, match="the limit"):
        files.read_bytes(path, most=1000)
    path.write_bytes(packed[:-12])
    with pytest.raises(InputError, match="cut short"):
        read_text(path)


def test_missing_files_and_folders(tmp_path):
    (tmp_path / "shares.csv").touch()
    with pytest.raises(InputError, match=r"Did you mean 'shares\.csv'"):
        read_text(tmp_path / "share.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_names_written_on_windows_are_found(tmp_path):
    (tmp_path / "Data").mkdir()
    (tmp_path / "Data" / "Sec.AGG").touch()
    assert located("data\\sec.agg", tmp_path).samefile(tmp_path / "Data" / "Sec.AGG")
    with pytest.raises(InputError, match="There is no file"):
        located("data\\reg.agg", tmp_path)


def test_toml_from_notepad(tmp_path):
    (tmp_path / "a").write_bytes('title = "Åland"\r\n[a]\r\nb = 1\r\n'.encode("utf-8-sig"))
    assert read_toml(tmp_path / "a") == {"title": "Åland", "a": {"b": 1}}


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("closure = long-run", 'Text needs "quotes"'),
        ('file = "C:\\Users\\me"', "forward slashes"),
        ("title = \u201cA\u201d", "straight quotes"),
        ("aprim[Farms, IA] = 5", "brackets"),
        ("b = 1,5", "decimal point"),
        ("a = 2", "only once"),
    ],
)
def test_toml_errors_give_the_line_and_a_remedy(tmp_path, line, remedy):
    (tmp_path / "a").write_text(f"a = 1\n{line}\nz = 1\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"line 2: .*{remedy}"):
        read_toml(tmp_path / "a")


@pytest.fixture(params=[replacing, replacing_folder])
def earlier(request, tmp_path):
    """A writer, its target, and how to get from a target to the file that holds its text."""

    def inside(path):
        return path if request.param is replacing else path / "file"

    target = tmp_path / "new" / "out.nc"
    with request.param(target) as temporary:
        inside(temporary).write_text("earlier")
    writer = request.param
    if writer is replacing_folder:
        writer = update_wrapper(partial(writer, ours=["file"]), writer)
    return writer, target, inside


def test_success_replaces_and_leaves_nothing_else(earlier):
    writer, target, inside = earlier
    with writer(target) as temporary:
        inside(temporary).write_text("later")
        assert inside(target).read_text() == "earlier"
    assert inside(target).read_text() == "later"
    assert list(target.parent.iterdir()) == [target]


@pytest.mark.parametrize(
    ("fault", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space"), InputError)],
)
def test_failure_keeps_what_was_there(earlier, fault, seen):
    writer, target, inside = earlier
    with pytest.raises(seen), writer(target) as temporary:
        inside(temporary).write_text("half")
        raise fault
    assert inside(target).read_text() == "earlier"
    assert list(target.parent.iterdir()) == [target]


def test_a_target_held_open_as_on_windows_is_kept(earlier, monkeypatch):
    writer, target, inside = earlier
    move = Path.replace

    def locked(source, destination):
        if "partial" in source.name:
            raise PermissionError(errno.EACCES, "in use")
        return move(source, destination)

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr(folders, "_exchange_at_once", lambda *_: False)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)
    with pytest.raises(InputError, match="such as Excel"), writer(target) as temporary:
        inside(temporary).write_text("later")
    assert inside(target).read_text() == "earlier"
    assert list(target.parent.iterdir()) == [target]


def test_a_killed_writer_harms_nothing_and_is_later_cleared_away(earlier):
    writer, target, inside = earlier
    script = (
        f"import os, sys; from {writer.__module__} import {writer.__name__} as writer\n"
        "with writer(sys.argv[1]) as path: path.touch(); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", script, target]).returncode == 9
    assert inside(target).read_text() == "earlier"
    (left,) = set(target.parent.iterdir()) - {target}
    os.utime(left, (0, 0))
    with writer(target) as temporary:
        inside(temporary).write_text("later")
    assert list(target.parent.iterdir()) == [target]


def test_targets_that_must_not_be_replaced(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.chdir(tmp_path)
    for writer, target, message in (
        (replacing, tmp_path, "it is a folder"),
        (replacing, tmp_path / "file" / "a", "a file has the name"),
        (replacing_folder, tmp_path / "file", "a file has that name"),
    ):
        with pytest.raises(InputError, match=message), writer(target):
            pass

"""Helpers for the tests of the labs."""
import json
import shutil

from harness import ROOT, copy_tree, make, pagelab

LABS = ["fault", "swap", "clock", "aging", "wsclock", "contest"]
FULL_MARKS = 100
SHORT_TIMEOUT = 5  # where a boot is meant to hang; one that is not takes a fifth of a second


def rubric(lab, root=ROOT):
    return json.loads((root / "labs" / lab / "rubric.json").read_text())


def grade(*words, root=ROOT, status=1):
    return json.loads(pagelab("grade", "--json", *words, root=root, status=status).stdout)


def by_name(results):
    return {test["name"]: test for test in results["tests"]}


def grading_tree(destination):
    """A copy of the project in which the grader has little left to compile."""
    root = copy_tree(destination)
    if (ROOT / "build/debug").exists():
        shutil.copytree(ROOT / "build/debug", root / "build/debug")
    return root


def handout(lab, destination, root=ROOT):
    make("handout", f"LAB={lab}", f"OUT={destination}", cwd=root)
    return destination


def changed(text, old, new):
    assert text.count(old) == 1, f"{old!r} is there {text.count(old)} times"
    return text.replace(old, new)


def edit(path, old, new):
    path.write_text(changed(path.read_text(), old, new))


def solution(lab):
    """The text of each file that a student hands in, by its path."""
    def source(file):
        outside_kernel = ROOT / "labs" / lab / "solution" / file.rpartition("/")[2]
        return outside_kernel if outside_kernel.exists() else ROOT / file
    return {file: source(file).read_text() for file in rubric(lab)["files"]}


def write_files(folder, files):
    for file, text in files.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(text)
    return folder


def keep_checks(root, lab, *names, **fields):
    """Cut a rubric down, so that grading a whole lab is quick, and set fields of each check."""
    whole = rubric(lab, root)
    whole["checks"] = [{**check, **fields} for check in whole["checks"] if check["name"] in names]
    (root / "labs" / lab / "rubric.json").write_text(json.dumps(whole))
    pagelab("grade", "--lab", lab, "--write-expected", root=root)

"""Whatever the manual names exists: links, commands, flags, settings, routes and Python names."""

import json
import pkgutil
import re
import shlex
from collections import Counter

import pytest
import typer.main

from postquake import Settings
from postquake_api.app import create_app
from postquake_archive.config import Config
from postquake_cli.main import app
from tests.docs.manual import PAGES, Page, commands
from tests.support.synthetic import ROOT

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read(*patterns):
    return "\n".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))


def flags(words):
    return {word.strip("[]").partition("=")[0] for word in words if word.lstrip("[").startswith("--")}


def check_postquake(words):
    command, rest = typer.main.get_command(app), list(words)
    while rest and hasattr(command, "commands") and not rest[0].startswith("-"):
        command = command.commands[rest.pop(0)]
    assert flags(rest) <= {"--help", *(name for parameter in command.params for name in parameter.opts)}


def check_make(words):
    source = read("Makefile", "infra/image/build.sh")
    words = shlex.split(" ".join(words))
    for word in words[2:] if words[:1] == ["-C"] else words:
        name, assigned, _ = word.partition("=")
        assert re.search(rf"\$[({{]{name}\b" if assigned else rf"(?m)^{name}:", source), word


def check_python(words):
    script = words[1].replace(".", "/") + ".py" if words[0] == "-m" else words[0]
    if script.startswith(("benchmarks/", "examples/")):
        package = ROOT / script.removesuffix(".py") / "__main__.py"
        source = (package if package.exists() else ROOT / script).read_text()
        assert all(f'"{flag}"' in source for flag in flags(words))


def check_pytest(words):
    assert all((ROOT / word).exists() for word in words if word.startswith("tests"))
    if "-k" in words:
        assert re.search(rf"def test_\w*{words[words.index('-k') + 1]}", read("tests/*/test_*.py"))


def check_terraform(words):
    source, line = read("infra/*.tf"), " ".join(words)
    assert all(f'module "{name}"' in source for name in re.findall(r"module\.(\w+)", line))
    assert all(f'output "{name}"' in source for name in re.findall(r"^output (?:-raw )?(\w+)", line))
    for module, kind, name in re.findall(r"module\.(\w+)\.(\w+)\.(\w+)", line):
        assert f'resource "{kind}" "{name}"' in read(f"infra/modules/{module}/*.tf")


def check_pip(words):
    assert words[0] == "install" and words[-1].strip("'\"").startswith("."), "postquake is installed from its source"
    assert all(f"\n{extra} = [" in read("pyproject.toml") for extra in re.findall(r"\[(\w+)\]", words[-1]))


CHECKS = {
    "postquake": check_postquake,
    "make": check_make,
    "python": check_python,
    "pytest": check_pytest,
    "terraform": check_terraform,
    "pip": check_pip,
}


def commands_of(page):
    found = [words for script in page.blocks("sh") + page.spans for words in commands(script)]
    in_containers = re.findall(r'"command": (\[.*?\])', "".join(page.blocks("sh")))
    return found + [["postquake", *json.loads(words)] for words in in_containers]


@pytest.mark.parametrize(
    "line",
    sorted({" ".join(words) for page in PAGES for words in commands_of(page) if words[0] in CHECKS and words[1:]}),
)
def test_a_command_and_its_flags_exist(line):
    program, *words = line.split()
    CHECKS[program](words)


def test_the_scored_suites_exist(shared):
    runs = [words[1:] for page in PAGES for words in commands_of(page) if words[0] in ("score", "../shared/score")]
    suites = {word for words in runs for word in words if re.fullmatch(r"[a-z][a-z-]*", word)}
    source = (shared / "score").read_text()
    assert suites and not [name for name in suites if not (shared / "cases" / name).is_dir() and name not in source]


@every_page
def test_settings_are_accepted(page):
    groups = "|".join(Settings.model_fields)
    for script in page.blocks("sh") + page.spans:
        for assignment in re.findall(rf"(?<![\w.-])(?:{groups})(?:\.[a-z_]+)?=[^\s'\"]+", script):
            assert Settings.from_assignments([assignment]).model_fields_set


@every_page
def test_python_names_exist(page):
    for span in page.spans:
        if name := re.match(r"postquake(_[a-z]+)?(\.\w+)+", span):
            assert pkgutil.resolve_name(name[0])


def test_routes_exist(tmp_path):
    rules = create_app(Config(data=tmp_path)).url_map.iter_rules()
    served = {f"{method} {re.sub('<.*?>', '{}', rule.rule)}" for rule in rules for method in rule.methods}
    named = [re.fullmatch(r"([A-Z]+) (?:/v1)?(/\S+)", span) for page in PAGES for span in page.spans]
    wanted = {f"{route[1]} /v1{re.sub('{.*?}', '{}', route[2])}" for route in named if route}
    assert wanted and wanted <= served


def anchors(page):
    seen = Counter()
    for heading in re.findall(r"(?m)^#+ (.*)", page.prose):
        slug = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        yield f"{slug}-{seen[slug]}" if seen[slug] else slug
        seen[slug] += 1


@every_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]+`", "", page.prose)
    for link in re.findall(r"\]\((\S+?)\)", prose) + re.findall(r'src="(.*?)"', prose):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            target = (page.path.parent / file).resolve() if file else page.path
            assert target.exists(), link
            assert not anchor or anchor in anchors(Page(str(target))), link

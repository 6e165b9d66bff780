import re

import pytest

from postquake import InputError, InputFile, read_building, read_record
from postquake.buildings import Direction, draft_sensors
from postquake.buildings.fields import Part
from tests.support.agency_files import csmip_v2, knet, zipped


def read(text):
    return read_building(InputFile("b.yaml", text.encode()))


def test_units_are_converted_and_stories_repeated():
    building = read("""
name: A
steel: {design_strength: 235 N/mm2}
stories:
  - {height: 13.5 ft, mass: 980.665 kN, x: {stiffness: 4.0e5, yield_shear: 1200 kip}, repeat: 2}
  - {height: 3500 mm, mass: 500 kg, x: {stiffness: 40 kN/mm}}
""")
    assert building.heights == pytest.approx([4.1148, 4.1148, 3.5])
    assert building.masses() == pytest.approx([100, 100, 0.5])
    assert building.stiffnesses(Direction.X) == pytest.approx([4e5, 4e5, 4e4])
    assert building.stories[1].x.yield_shear == pytest.approx(5337.866)
    assert building.steel.design_strength == pytest.approx(235_000)


def test_json_with_tabs_and_escapes():
    assert read('{\n\t"name": "\\ud842\\udfb7",\n\t"stories": [{"height": 4e0}]}').name == "𠮷"


ONE = "name: A\nstories: [{height: 3}]\n"
ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "name: A\nstories:\n- height: 3\n- heigth: 3",
            "line 4, stories[2].heigth: unknown key; did you mean 'height'",
        ),
        ("name: A\nstories: [{height: 3 kg}]", "stories[1].height: 'kg' cannot be converted to m"),
        ("name: A\nstories: [{height: 3500}]", "is no story height"),
        ("name: A\nstories: [{height: .nan}]", "stories[1].height"),
        ("name: A\nstories: []", "there are 0 stories"),
        ("stories: [{height: 3}]", "name: is required"),
        (ONE + "sensors: [{channel: a, level: 2, direction: x}]", "sensors[1].level: level 2 is above the roof"),
        (ONE + "sensors: [{channel: a, level: 1, direction: x, unit: mm}]", "unit of displacement"),
        (ONE + "drift_limits: {yellow: 0.6, orange: 1, red: 3, purple: 8}", "write a percentage as"),
        (ONE + "name: B", "line 3: the key 'name' is given twice"),
        (ONE + "Name: B", "line 3: the key 'name' is given twice"),
        ("name: A\nstories: [{height: 3,5}]", "write it with a decimal point"),
        ("name: A\nstories: [{height: 3:30}]", "stories[1].height"),
        (ONE + "records: {time_units: ms}", "did you mean 'time_unit'"),
        (ONE + "records: {time_zone: Mars}", "records.time_zone: 'Mars' is not a time zone"),
        ("name: [", "is not valid YAML"),
        (ALIASES, "expands to more than"),
        ("name: !!python/object/apply:os.getcwd []", "is not valid YAML"),
    ],
)
def test_a_fault_is_named(text, said):
    with pytest.raises(InputError, match=f"^b.yaml: .*{re.escape(said)}"):
        read(text)


PLAIN = """name: 本館Ａ棟
structure: steel-moment-frame
records: {time_unit: ms}
stories:
  - {height: 4.2, mass: 420, x: {stiffness: 300 kN/mm, yield_shear: 6900}, repeat: 2}
drift_limits: {yellow: 0.5 %, orange: 1/100, red: 0.02, purple: 0.04}
frames:
  x:
    spans: [6, 7]
    stories: [{column: BOX-700x700x16, beam: H-600x200x12x19, repeat: 2}]
sensors:
  - channel: ＲＦ_x
    file: "*Roof.CSV"
    level: 2
    direction: -x
  - {channel: 3, level: 0, direction: x}
gauges:
  - {channel: S1, direction: x, member: B2-1, end: left, distance: 1, face: bottom, reference: true}
"""
TYPED = """Name：　本館Ａ棟
STRUCTURE: Steel Moment Frame
Records: {Time Unit: MS}
ｓｔｏｒｉｅｓ：
　－　｛Height：４２００ＭＭ，mass：４２０，X: {stiffness: 300 KN/MM, yieldShear: 6.9 MN}, repeat: ２｝
drift-limits: {yellow: ０．５％, orange: １／１００, red: 0.02, purple: 0.04}
frames:
\tＸ:
\t\tspans: ［６，７］
\t\tstories: [{column: □-700×700×16, Beam: H-600×200×12×19, repeat: 2}]
sensors:
  - channel: ＲＦ_x
    file: “*Roof.CSV”
    level: ２
    direction: −Ｘ
  - {channel: ３, level: 0, direction: +X}
gauges:
  - {channel: S1, direction: X, member: ｂ2-1, end: Left, distance: 1, face: BOTTOM, reference: yes}
steel:
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_case_width_and_encoding_do_not_matter_and_free_text_is_untouched(encoding):
    building = read_building(InputFile("b.yaml", TYPED.replace("\n", "\r\n").encode(encoding)))
    assert building.heights == pytest.approx([4.2, 4.2])
    assert building.stories[0].x.model_dump() == pytest.approx(read(PLAIN).stories[0].x.model_dump())
    assert building.model_dump(exclude={"stories"}) == read(PLAIN).model_dump(exclude={"stories"})
    assert (building.name, building.sensors[0].channel, building.sensors[0].file) == ("本館Ａ棟", "ＲＦ_x", "*Roof.CSV")


@pytest.mark.parametrize(
    ("name", "encoding"), [("Bâtiment Süd", "cp1252"), ("O’Hare", "cp1252"), ("1階", "cp932"), ("Корпус", "cp1251")]
)
def test_code_pages_are_told_apart(name, encoding):
    assert read_building(InputFile("b", ONE.replace("A", name).encode(encoding))).name == name


@pytest.mark.parametrize("word", ["010", "NO", "1.10", "2024-01-01", "12:30"])
def test_words_that_yaml_would_turn_into_something_else(word):
    assert read(ONE.replace("A", word)).name == word


def test_feet_and_inches_and_200_stories():
    assert read("name: A\nstories:\n- height: 13'-6\"\n  repeat: 200").heights == pytest.approx([4.1148] * 200)


TWO = "name: A\nstories: [{height: 3, repeat: 2}]\n"


def test_a_draft_from_telling_names_is_a_valid_block():
    table = "time,L0x (gal),2F_Y (gal),RF-x (gal),RF-z (gal),temp (°C)\n0,1,2,3,4,5\n0.01,2,1,0,1,5\n"
    draft = draft_sensors(read_record(InputFile("a.csv", table.encode())), read(TWO))
    assert [(one.channel, one.level, one.direction) for one in read(TWO + draft).sensors] == [
        ("L0x", 0, "x"),
        ("2F_Y", 1, "y"),
        ("RF-x", 2, "x"),
    ]


def test_a_draft_places_azimuths_on_the_buildings_axes():
    files = zipped(**{f"{floor}[a].{way}": knet(range(100), way) for floor in ("1F", "3F") for way in ("N-S", "E-W")})
    building = TWO + "x_azimuth: 0\n"
    sensors = read(building + draft_sensors(read_record(InputFile("e.zip", files)), read(building))).sensors
    assert [(one.file, one.level, one.direction) for one in sensors[1:3]] == [
        ("1F[[]a].N-S", 0, "x"),
        ("3F[[]a].E-W", 2, "-y"),
    ]


def test_what_a_draft_cannot_know_keeps_it_from_being_used():
    draft = draft_sensors(read_record(InputFile("a.v2", csmip_v2([[1, 2, 3]]))))
    assert draft.count("channel:") == 1
    with pytest.raises(InputError, match=r"sensors\[1\].level"):
        read(TWO + draft)


def test_a_field_s_docstring_describes_it_in_the_json_schema():
    class Wing(Part):
        span: float
        """From the core."""
        bays: int = 1

    class TallWing(Wing):
        height: float
        """Above
        the ground."""

    described = {name: each.get("description") for name, each in TallWing.model_json_schema()["properties"].items()}
    assert described == {"span": "From the core.", "bays": None, "height": "Above\nthe ground."}

"""Files as people save them: each gives the clean file's instance, or a message with the cause."""

import datetime
import io
import itertools
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.plants import plants

import tripblocks
from tripblocks import InputError
from tripblocks.formats import text
from tripblocks.solving.catalogue import PROBLEMS

pytestmark = pytest.mark.usefixtures("scratch")

CLEAN = "capacity,2\ndistances,3,5.5\n\nname,processing_time\nGéa,9\nb,2.25\n"
EXPECTED = plants((9, 2.25), (3, 5.5), 2, job_names=("Géa", "b"))
DAT = "set jobs := 1 2;\nparam processing_times := 2 4 1 9; # any order\nparam distances := 1 3;\nparam capacity := 2;"


def read(content, name="file.csv", **overrides):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return tripblocks.read(name, **overrides)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_generated_template_reads_back_as_it_was(problem, suffix):
    instance = tripblocks.generate(problem, seed=3)
    tripblocks.write(instance, f"template.{suffix}")
    assert tripblocks.read(f"template.{suffix}") == instance


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "dat"])
def test_names_stay_text(suffix):
    names = ("=1+1", '@a "b", c;', "007", "-x", "'=y", "Çelen")
    instance = plants((1,) * 6, (3, 4.125), 2, job_names=names, plant_names=("N", "S"), plant_of_job=(2, 1) * 3)
    tripblocks.write(instance, f"named.{suffix}")
    assert tripblocks.read(f"named.{suffix}") == instance


def test_a_saved_schedule_holds_no_formula():
    result = tripblocks.solve(plants((1,), (3,), 1, job_names=("=HYPERLINK(1)",)), method="heuristic")
    tripblocks.write(result, "schedule.csv")
    tripblocks.write(result, "schedule.xlsx")
    assert ",'=HYPERLINK(1)," in Path("schedule.csv").read_text()
    cells = [cell for sheet in openpyxl.load_workbook("schedule.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=HYPERLINK(1)"} == {"s"}


def test_a_matrix_takes_the_place_of_coordinates():
    customers = [{"demand": 1, "name": "a"}, {"demand": 2}]
    matrix = [[0, 1.5, 2], [1, 0, 3], [2, 3, 0]]
    instance = tripblocks.instance(problem="routing", capacity=3, customers=customers, distances=matrix)
    for name in ("matrix.csv", "matrix.xlsx"):
        tripblocks.write(instance, name)
        assert tripblocks.read(name) == instance


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("2.25", '"2,25"').replace("5.5", '"5,5"'),
        CLEAN.replace("\n", ",,\n,,\n"),
        CLEAN.replace(",", " , "),
        "Orders for week 12\n\n" + CLEAN,
        CLEAN.replace("name,processing_time", "Processing time\nJob,Processing Time (min)"),
        CLEAN.replace("capacity,2", "CAPACITY: 2") + "# checked\n",
        "processing_time,name,notes\n9,Géa,rush\n2.25,b\n\ncapacity,2\n\ndistance\n3\n5.5",
        workbook(
            Settings=[["Setting", "Value"], ["Capacity", 2.0]],
            Jobs=[[None, "Week 12"], [], [None, "Name", "Processing time"], [None, "Géa", 9], [None, "b", "2,25"]],
            Plants=[["Distance"], [3], [5.5]],
        ),
        CLEAN.replace("3,5.5", '"3, 5.5"').replace("name,processing_time", "Job ID,Duration"),
        CLEAN.replace(",", ";").replace("3;5.5", '"3; 5,5"').replace("2.25", "2,25"),
        "Week 12\ncapacity,distances,notes\n\n2,3,agreed\n\n,5.5\nname,processing_time\nGéa,9\nb,2.25\n",
        workbook(
            Notes=[["Revision", 3]],
            Settings=[["Capacity", "Distances"], [2, 3], [None, 5.5]],
            Jobs=[["Name", "Processing time"], ["Géa", 9], ["b", 2.25]],
        ),
    ],
    ids=itertools.count(),
)
def test_another_way_of_saving_gives_the_same_instance(content):
    assert read(content) == EXPECTED


def test_a_bare_table_takes_the_rest_from_set_and_shows_its_problem_by_its_columns():
    assert read("processing_time\n6,5\n7\n", capacity=1, distances=[2]).processing_times == (6.5, 7)
    routing = read("id,x,y,demand\nDepot,0,0,0\nMill,3,4,2\n", capacity=5)
    assert (routing.problem, routing.depot.x, [each.name for each in routing.customers]) == ("routing", 0, ["Mill"])
    periodic = read("x,y,demand,patterns\n3,4,2,1 3 | 2\n", capacity=5, days=3, depot={"x": 0, "y": 0})
    assert periodic.customers[0].patterns == ((1, 3), (2,))


def test_a_column_of_plant_names_gives_the_jobs_their_plants():
    content = "capacity,2\n\nplant_name,distance\nN,3\nS,4\n\nprocessing_time,plant_name\n9,S\n2,N\n"
    assert read(content) == plants((9, 2), (3, 4), 2, plant_of_job=(2, 1), plant_names=("N", "S"))


def test_customer_0_is_the_depot_unless_another_is_given():
    content = "CUST NO.,XCOORD.,YCOORD.,DEMAND,READY TIME,DUE DATE,SERVICE TIME\n0,1,2,0,0,90,0\n1,3,4,5,6,50,2\n"
    alone = read(content, capacity=9)
    assert (alone.depot.x, alone.depot.due, [(each.ready, each.service) for each in alone.customers]) == (
        1,
        90,
        [(6, 2)],
    )
    assert len(read(content, capacity=9, depot={"x": 0, "y": 0}).customers) == 2


def with_matrix(rows, names="AB"):
    return f"capacity,9\n\nname,demand\n{names[0]},3\n{names[1]},4\n\ndistances\n" + rows.replace(" ", "\n")


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        (",Depot,A,B Depot,0,1,2 A,3,0,4 B,5,6,0", "AB"),
        ("from/to,Yard,b,a Yard,-,2,1 b,5,-,6 a,3,4,-", "AB"),
        (",A,B,depot B,6,,5 depot,1,2, A,,4,3", "AB"),
        (",0,1,2 0,0,1,2 1,3,0,4 2,5,6,0", "AB"),
        (",1,2,3 1,0,1,2 2,3,0,4 3,5,6,0", ("", "")),
        (",0,1,2 0,0,2,1 1,5,0,6 2,3,4,0", "21"),
        (",1,2 3,,4 5,6,", "AB"),
    ],
)
def test_a_matrix_may_have_labels_in_any_order_and_an_empty_diagonal(rows, names):
    assert read(with_matrix(rows, names)).distances == ((0, 1, 2), (3, 0, 4), (5, 6, 0))


@pytest.mark.parametrize(
    ("rows", "names", "message"),
    [
        (",Depot,A,C Depot,0,1,2 A,3,0,4 C,5,6,0", "AB", "labels do not match"),
        (",1,2,3 1,0,1,2 2,3,0,4 3,5,6,0", "12", "labels do not match"),
        (",Depot,A Depot,0,1 A,3,0", "AB", "has 2 labels"),
        (",Depot,A,B Depot,0,1,2,7 A,3,0,4 B,5,6,0", "AB", "more distances than there are labels"),
        ("0,1,2 ,0,4 ,,0", "AB", "line 9: a distance is missing"),
    ],
)
def test_a_matrix_that_does_not_fit_its_customers(rows, names, message):
    with pytest.raises(InputError, match=message):
        read(with_matrix(rows, names))


def test_json_in_another_letter_case_or_with_one_stray_byte():
    typed = '{"Problem": "Multi Plant", "processingTimes": [1], "DISTANCES": [2], "capacity": 1, "variant": " NO_WAIT"'
    content = typed.encode() + ', "name": "é'.encode() + 'é"}'.encode("cp1252")
    assert read(content, "a.json") == plants((1,), (2,), 1, "no-wait", name="éé")


@pytest.mark.parametrize("name", ["jobs.csv", "jobs.xlsx", "customers.csv", "plants.dat"])
def test_the_shipped_examples_read(name):
    assert tripblocks.read(f"examples/{name}").capacity in (3, 4, 10)


def test_options_settle_what_a_file_does_not_show():
    ambiguous = "capacity;1\ndistances;2\nname;processing_time\nş;1.500\n".encode("cp1254")
    instance = read(ambiguous, decimal=",", encoding="cp1254")
    assert (instance.job_names, instance.processing_times) == (("ş",), (1500,))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("capacity;2\ndistances;3\nprocessing_time\n1,500", "line 4, processing_time: '1,500' may be 1500 or 1.5"),
        (CLEAN.replace("2.25", '"2,25"'), "decimal points and decimal commas are mixed"),
        (CLEAN.replace("2.25", "2,25"), "line 6: cell 3 .* stands under no header"),
        (CLEAN.replace("2.25", "-2"), "line 6, processing_time: should be greater than or equal to 0"),
        (CLEAN.replace("2.25", ""), "line 6, processing_time: is missing"),
        (CLEAN.replace("2.25", "n/a"), "line 6, processing_time: should be a valid number"),
        (CLEAN.replace("capacity", "capacty"), "line 1: unknown setting 'capacty'; did you mean 'capacity'"),
        ("trucks,3\n" + CLEAN, "line 1: holds numbers"),
        (CLEAN.replace("name,", "deadline,"), "line 4: unknown column 'deadline'"),
        (CLEAN + "Total,11.25", "line 7: 'Total' looks like a row of totals"),
        (CLEAN + '"c,4\nd,5', "line 7: a quotation mark"),
        (CLEAN + "\ncapacity,3", "capacity is set twice"),
        (CLEAN.replace("capacity,2", ""), "capacity: is missing.*--set capacity="),
        ("capacity;2\ndistances;26,30\nprocessing_time\n1", "line 2, distances: '26,30' may be one number or several"),
        ("just,some\nwords,here", "nor a table with known columns"),
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\r" + bytes(range(1, 200)), "is not a text file"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
        (workbook(jobs=[["processing_time"], ["=1+1"]]), "cell A2: the formula has no stored value"),
        (workbook(jobs=[["processing_time"], [datetime.date(2026, 5, 1)]]), "row 2, processing_time: .* date"),
        ('{"capacity": 1, "capacity": 2}', "'capacity' stands twice"),
        ('{"capacity": 1,\n}', "line 2, column 1: not valid JSON"),
        ('{"a":' * 10_000, "nested deeper than the limit"),
    ],
    ids=itertools.count(),
)
def test_a_doubtful_file_gets_its_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=rf"^file\.csv: .*{message}"):
        read(content)


def test_dat_in_its_plain_and_its_table_form():
    assert read(DAT, "a.dat") == plants((9, 4), (3,), 2)
    table = "param: jobs: processing_times plant_of_job := a 9 N b 4 N; param distances := N 3; param capacity := 2;"
    assert read(table, "a.dat") == plants(
        (9, 4), (3,), 2, plant_of_job=(1, 1), job_names=("a", "b"), plant_names=("N",)
    )


def test_exported_data_fills_the_abstract_model_and_reads_back():
    instance = plants((9, 4), (3, 2), 2, "no-wait", plant_of_job=(2, 1))
    tripblocks.export(instance, "data.dat")
    assert tripblocks.formulation(instance).abstract().create_instance("data.dat").processing_times[2] == 4
    assert tripblocks.read("data.dat") == instance


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DAT.replace("1 2;", "1 2 3;"), "line 2: processing_times and the jobs disagree about '3'"),
        (DAT.replace("1 9", "2 9"), "line 2: an index of processing_times stands twice"),
        (DAT + "\nparam deadline := 1 4;", "line 5: 'deadline' is not one of"),
        (DAT + "\ninclude other.dat;", "line 5: expected"),
        (DAT[:-1], "line 4: the statement does not end"),
    ],
)
def test_a_wrong_dat_file(content, message):
    with pytest.raises(InputError, match=message):
        read(content, "a.dat")


def test_size_limits_hold_for_files_and_for_what_they_unpack_to(monkeypatch):
    from tripblocks.formats.sheets import workbook as workbook_module

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", "0" * 2**21)
    for module in (text, workbook_module):
        monkeypatch.setattr(module, "MOST_BYTES", 2**20)
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        read("0" * 2**21)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(packed.getvalue())


SAMPLES = {
    "a.csv": CLEAN,
    "b.csv": "capacity,5\ndays,2\n\ndepot\nx,y\n0,0\n\ncustomers\nname,x,y,demand,patterns\na,1,2,3,1 | 2\n",
    "c.csv": with_matrix(",Depot,A,B Depot,,1,2 A,3,,4 B,5,6,"),
    "d.csv": "capacity,distances\n2,3\n,5\n\nprocessing_time\n4\n",
    "a.dat": DAT,
    "a.json": json.dumps(EXPECTED.model_dump()),
}
PIECES = [
    *',;\n\t"[]{}:=#|. -%',
    "1",
    "1e999",
    "9" * 5000,
    "null",
    "name",
    "plant",
    "depot",
    "distances",
    "param",
    "é",
    "²",
]


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(sorted(SAMPLES)),
    st.lists(
        st.tuples(st.integers(0, 200), st.integers(0, 8), st.sampled_from(PIECES) | st.text(max_size=3)), max_size=4
    ),
)
def test_a_damaged_file_gives_an_instance_or_a_clear_error(name, edits):
    content = SAMPLES[name]
    for start, length, piece in edits:
        start %= len(content) + 1
        content = content[:start] + piece + content[start + length :]
    try:
        assert read(content, name).problem in PROBLEMS
    except InputError as error:
        assert str(error).startswith(f"{name}: ")

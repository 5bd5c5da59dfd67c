"""Choosing and grouping the trips of a feed or a table, the GTFS reference, and writing a feed."""

import csv
import io
import json
import pickle
import zipfile
from collections import defaultdict
from dataclasses import replace
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

import mpc_fast
import mpc_ref
from mpc_fast import FormatError, minimum_fleet, read_trips
from tests.running import run

STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"
TRANSFERS = "from_trip_id,to_trip_id,transfer_type\n"


def stop_times(**trips):
    """Each trip runs from P to Z and is given as "08:00 08:30", or runs back with a final "<"."""
    text = STOP_TIMES
    for trip, times in trips.items():
        stops = "ZP" if times.endswith("<") else "PZ"
        for number, (time, stop) in enumerate(zip(times.split()[:2], stops, strict=True)):
            text += f"{trip},{time}:00,{time}:00,{stop},{number}\n"
    return text


TIMES = {"a": "08:00 08:30", "b": "08:30 09:00 <", "c": "10:00 10:30", "sat": "09:00 09:30"}
FEED = {
    "agency": "agency_id,agency_name\nA,Acme\nB,Bolt\n",
    "routes": "route_id,agency_id,route_type\nR,A,3\nQ,A,3\nS,B,3\n",
    "stops": "stop_id,stop_lat,stop_lon\nP,48,2\nZ,48.05,2\n",
    "calendar_dates": "service_id,date,exception_type\n"
    "week,20250106,1\nweek,20250107,1\nsat,20250111,1\n",
    "trips": "route_id,service_id,trip_id\nR,week,a\nQ,week,b\nR,week,c\nS,sat,sat\n",
    "stop_times": stop_times(**TIMES),
}


@pytest.fixture
def feed(tmp_path):
    """Return a function that writes FEED to a folder, with some files replaced."""

    def write(folder="feed", **changes):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        for name, text in (FEED | changes).items():
            data = text if isinstance(text, bytes) else text.encode()
            (tmp_path / folder / f"{name}.txt").write_bytes(data)
        return tmp_path / folder

    return write


def ids_of(path, **options):
    return [row[0] for row in read_trips(path, **options)]


def test_where_takes_columns_of_trips_and_routes_and_values_are_alternatives(feed):
    assert ids_of(feed(), where={"route_id": "R"}) == ["a", "c"]
    assert ids_of(feed(), where={"Route_Type": 3, "trip_id": ["b", "c"]}) == ["b", "c"]
    flags = "--where", "trip_id=a", "--where", "trip_id=b", "--where", "agency_id=A"
    assert run("fleet", feed(), *flags).stdout == "a\tb\n"
    with pytest.warns(UserWarning, match="no trip has the route_id 'r'"):
        assert ids_of(feed(), where={"route_id": ["Q", "r"]}) == ["b"]
    only = {"agency": "agency_id\nA\n", "routes": "route_id,route_type\nR,3\nQ,3\nS,3\n"}
    assert ids_of(feed(**only), where={"agency_id": "A"}) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--where route=R", 1, "has a column 'route'; the columns are route_id,"),
        ("--by route", 1, "has a column 'route'"),
        ("--where route_id=X", 1, "no trip has the route_id 'X'; its values are 'R', 'Q', 'S'"),
        ("--where route_id=R --where agency_id=B", 1, "no trip meets the conditions"),
        ("--where agency_id=B --date 2025-01-06", 1, "no service of the chosen trips on"),
        ("--where route_id", 2, "give a column and a value"),
        ("--turnaround 99999999999", 1, "past the limit of"),
    ],
)
def test_a_wrong_choice_is_refused(feed, flags, status, message):
    result = run("fleet", feed(), *flags.split())
    assert (result.exit_code, message in result.stderr) == (status, True), result.stderr


def test_a_filter_changes_the_default_day_only_with_a_warning(feed):
    with pytest.warns(UserWarning, match="solved for 2025-01-11.*most trips on 2025-01-06"):
        assert ids_of(feed(), where={"agency_id": "B"}) == ["sat"]
    later = feed(calendar_dates=FEED["calendar_dates"] + "sat,20250107,1\nsat,20250101,1\n")
    assert read_trips(later, where={"agency_id": "B"}).date == date(2025, 1, 7)


def test_operators_and_kinds_of_vehicle_give_a_warning_unless_they_are_kept_apart(feed):
    path = feed(routes="route_id,agency_id,route_type\nR,A,3\nQ,B,4\nS,B,3\n")
    mixed = run("fleet", path).stderr
    assert "agency_id has the values A (2 trips), B (1 trip)" in mixed
    assert "it mixes the route types" in run("fleet", path, "--by", "service_id").stderr
    for flags in ("--by route_id", "--by agency_id", "--where agency_id=A"):
        assert "warning" not in run("fleet", path, *flags.split()).stderr
    trips = pickle.loads(pickle.dumps(read_trips(path, by=["agency_id", "route_id"])))
    assert trips.groups == {"a": "A/R", "b": "B/Q", "c": "A/R"}
    for mpc in (mpc_ref, mpc_fast):
        assert list(mpc.minimum_fleet(trips).blocks) == [["a", "c"], ["b"]]


def test_a_grouped_fleet_is_stored_and_verified_against_the_feed(feed, tmp_path):
    out = tmp_path / "fleet.json"
    flags = "--by", "route_id", "--where", "agency_id=A", "--cheapest"
    summary = run("fleet", feed(), *flags, "-o", out).stderr
    assert "2 vehicles in 2 groups (Q: 1, R: 1)" in summary
    assert json.loads(out.read_text())["vehicles_by_group"] == {"R": 1, "Q": 1}
    assert run("verify", feed(), out).stdout.startswith("valid and proved minimum: 2 vehicles")
    assert "not proved minimum" in run("verify", feed(), out, "--by", "agency_id").stderr
    moved = feed(trips=FEED["trips"].replace("R,week,c", "Q,week,c"))
    assert "their groups are 'Q' and 'R'" in run("verify", moved, out).stderr


@pytest.mark.parametrize("figures", [{"R": 2, "Q": 0}, {"R": 1}, {"R": 1, "Q": 1, "S": 1}])
def test_the_stored_figures_of_the_groups_are_verified(feed, tmp_path, figures):
    stored = json.loads(run("fleet", feed(), "--by", "route_id", "--to", "json").stdout)
    (out := tmp_path / "fleet.json").write_text(json.dumps(stored | {"vehicles_by_group": figures}))
    result = run("verify", feed(), out)
    assert (result.exit_code, "gives its vehicles as" in result.stderr) == (1, True)


def test_verify_warns_of_links_that_a_stored_fleet_was_made_without(feed, tmp_path):
    run("fleet", feed(), "--turnaround", 5, "-o", out := tmp_path / "fleet.json")
    result = run("verify", feed(transfers=TRANSFERS + "a,b,4\n"), out)
    assert (result.exit_code, "without the feed's 1 pair of linked" in result.stderr) == (0, True)


def test_a_feed_of_trips_on_demand_is_refused_for_that_reason(feed):
    windows = "trip_id,stop_id,stop_sequence,start_pickup_drop_off_window\na,P,1,8:00:00\n"
    with pytest.raises(FormatError, match="no trip has fixed stop times: each is run on demand"):
        read_trips(feed(stop_times=windows))


TABLE = (
    "trip,service_id,operator,start,end\na,week,1,8:00,9:00\na,sun,1,8:00,x\nb,week,2,9:00,9:30\n"
)


def test_a_table_is_filtered_before_its_faults_count_and_can_be_grouped():
    flags = "--where", "Service ID=week"
    result = run("fleet", "-", *flags, stdin=TABLE)
    assert (result.stdout, "--by operator" in result.stderr) == ("a\tb\n", True)
    result = run("fleet", "-", *flags, "--by", "operator", stdin=TABLE)
    assert (result.stdout, "warning" in result.stderr) == ("a\nb\n", False)
    frame = pd.DataFrame({"start": [0, 5, 9], "end": [5, 9, 12], "groups": [1, None, 1]})
    assert ids_of(frame, where={"groups": 1}) == [0, 2]
    assert minimum_fleet(frame).vehicles == 1
    assert minimum_fleet(read_trips(frame, by="groups")).blocks == [[0, 2], [1]]
    frame = frame.assign(operator=list("xyx"))
    mpc_fast.verify(frame, minimum_fleet(frame, groups=frame["operator"]))  # With no warning.
    assert run("fleet", "-", *flags, "--to", "zip", stdin=TABLE).exit_code == 2


@pytest.mark.parametrize("options", [{"where": {"line": "Red"}}, {"by": "line"}])
def test_values_that_look_alike_give_a_warning(options):
    with pytest.warns(UserWarning, match="'Red' and 'red.' look alike.* two values of line"):
        read_trips(io.StringIO("start,end,line\n0,1,Red\n2,3,red."), **options)


def test_a_table_of_several_services_gives_a_warning_unless_it_has_dates():
    text = "trip,service_id,start,end\na,week,8:00,9:00\nb,sun,8:00,9:00\n"
    with pytest.warns(UserWarning, match="service_id has the values week .* run on one day"):
        read_trips(io.StringIO(text))
    assert (
        len(read_trips(io.StringIO(text.replace("8:00,9:00", "2025-01-06 08:00,2025-01-07 00:00"))))
        == 2
    )


def test_trips_of_earlier_days_that_are_still_under_way_give_a_warning(feed):
    path = feed(stop_times=stop_times(**TIMES | {"c": "31:00 32:10"}))
    assert len(read_trips(path, date="2025-01-06")) == 3
    with pytest.warns(UserWarning, match="1 trip of the day before .* at 08:00, until 08:10"):
        read_trips(path, date="2025-01-07")
    path = feed(frequencies=FREQUENCIES + "c,31:00:00,32:00:00,600\n")
    with pytest.warns(UserWarning, match="2 trips of the day before .* until 08:20"):
        read_trips(path, date="2025-01-07")
    table = "date,start,end\n2025-01-06,23:00,25:00\n2025-01-07,0:30,1:00\n2025-01-08,0:00,1:00"
    with pytest.warns(UserWarning, match="1 trip of the day before .* until 2025-01-07 01:00"):
        read_trips(io.StringIO(table), date="2025-01-07")


def test_the_summary_counts_the_blocks_that_are_out_at_once(feed):
    trips = (
        "route_id,service_id,trip_id,block_id\nR,week,a,{}\nQ,week,b,{}\nR,week,c,{}\nS,sat,sat,\n"
    )
    for blocks, expected in (("xyz", "3 blocks, at most 1 of"), ("xyx", "2 blocks, at most 2 of")):
        assert expected in run("fleet", feed(trips=trips.format(*blocks))).stderr


def test_empty_driving_names_cheapest_and_on_rails_gives_a_warning(feed):
    flags = "--where", "route_id=R"
    by_bus = run("fleet", feed(), *flags).stderr
    assert ("min of empty driving (--cheapest" in by_bus, "warning" in by_bus) == (True, False)
    path = feed(routes=FEED["routes"].replace(",3", ",405"))
    assert "rail vehicles make 1 empty move" in run("fleet", path, *flags).stderr
    assert "warning" not in run("fleet", path, *flags, "--speed", 0).stderr
    with pytest.warns(UserWarning, match="rail vehicles .* speed=0"):
        minimum_fleet(read_trips(path, where={"route_id": "R"}, route_types="monorail"))


@pytest.mark.parametrize("kind", [4, 5])
def test_linked_trips_share_a_vehicle_whatever_the_rules(feed, tmp_path, kind):
    path = feed(transfers=TRANSFERS + f"a,b,{kind}\na,b,{kind}\na,sat,4\nb,c,1\n,,0\n")
    for mpc in (mpc_ref, mpc_fast):
        assert list(mpc.minimum_fleet(read_trips(path), turnaround=99).blocks) == [
            ["a", "b"],
            ["c"],
        ]
        assert mpc.minimum_fleet(read_trips(path), turnaround=99, links=()).vehicles == 3
    assert "the groups separate 1 pair" in run("fleet", path, "--by", "route_id").stderr
    run("fleet", path, "--turnaround", 5, "-o", tmp_path / "fleet.json")
    assert run("verify", path, tmp_path / "fleet.json").exit_code == 0
    assert (
        "'b' cannot follow 'a'" in run("verify", feed(transfers=""), tmp_path / "fleet.json").stderr
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"transfers": "a,b,4\na,c,4"}, "2 pairs .* coupled or divided"),
        ({"transfers": "a,c,4\nb,c,5"}, "2 pairs .* coupled or divided"),
        ({"transfers": "c,a,4"}, "the second starts before the first ends"),
        ({"transfers": "a,c,4", "frequencies": "c,10:00:00,11:00:00,1800"}, "repeats one of them"),
        ({"frequencies": "c,10:00:00,10:00:00,60"}, "frequencies.txt:2: this period is empty"),
        ({"frequencies": "c,10:05:00,10:20:00,900\nc,10:00:00,11:00:00,1800"}, ":2: .* overlaps"),
    ],
)
def test_links_that_cannot_be_kept_and_odd_periods_give_a_warning(feed, changes, message):
    headers = {"transfers": TRANSFERS, "frequencies": FREQUENCIES}
    with pytest.warns(UserWarning, match=message):
        assert read_trips(feed(**{x: headers[x] + rows for x, rows in changes.items()})).links == ()


@pytest.mark.parametrize("first", ["#5 Zoo", "# 5", "#", "%%", "```", '"#1, ""x"""'])
def test_no_row_of_a_feed_is_a_comment(feed, first):
    changes = {}
    for name, text in FEED.items():
        header, *rows = text.splitlines()
        rows = [f'{first},"x,y",{row}' for row in rows]
        changes[name] = "\n".join([f"note,other,{header}", *rows])
    assert list(read_trips(feed(**changes))) == list(read_trips(feed()))


@pytest.mark.parametrize(
    ("changes", "left"),
    [
        ({"trips": FEED["trips"].replace("R,week,a\n", "R,week,a\n" * 2)}, "abc"),
        ({"stops": FEED["stops"] + "P,0,0\n"}, "abc"),
        ({"calendar_dates": FEED["calendar_dates"] + "week,soon,1\n"}, "abc"),
        ({"stop_times": FEED["stop_times"].replace("09:00:00,P,1", "08:60:00,P,1")}, "ac"),
        ({"stop_times": FEED["stop_times"] + "b,,,P,1.5\n"}, "ac"),
        ({"frequencies": FREQUENCIES + "b,23:00:00,01:00:00,900\n"}, "ac"),
        ({"frequencies": FREQUENCIES + "b,06:00:00,x,900\n"}, "ac"),
        ({"frequencies": FREQUENCIES + "b,06:00:00,07:00:00,0\n"}, "ac"),
        ({"frequencies": FREQUENCIES + "b,06:00:00,07:00:00,900\n" * 2}, "ac"),
    ],
)
def test_each_faulty_row_is_refused_or_can_be_left_out(feed, changes, left):
    with pytest.raises(FormatError, match=r"\.txt:\d+: .*skip_bad_rows=True"):
        read_trips(feed(**changes))
    with pytest.warns(UserWarning, match="1 (trip|row) left out"):
        assert ids_of(feed(**changes), skip_bad_rows=True) == list(left)
    if left == "ac":
        assert ids_of(feed(**changes), date="2025-01-11") == ["sat"]


@pytest.mark.parametrize("position", ["91,2", ",", "48,east"])
def test_a_stop_with_bad_coordinates_is_named_and_its_trips_can_be_left_out(feed, position):
    times = FEED["stop_times"].replace("10:30:00,Z", "10:30:00,X")
    path = feed(stops=FEED["stops"] + f"X,{position}\n", stop_times=times)
    assert "the place 'X'" in run("fleet", path).stderr
    assert run("fleet", path, "--speed", 0).stdout == "a\tb\tc\n"
    result = run("fleet", path, "--skip-bad-rows")
    assert result.stdout == "a\tb\n"
    assert "stops.txt:4: 1 trip left out, such as this one: the stop 'X'" in result.stderr


def test_no_trip_is_left_out_where_no_stop_has_coordinates(feed):
    assert ids_of(feed(stops="stop_id,stop_lat\nP,48\nZ,49\n"), skip_bad_rows=True) == list("abc")


def test_a_feed_below_other_files_is_found_in_a_folder_as_in_a_zip(feed, tmp_path):
    feed("export/2025/gtfs")
    (tmp_path / "export" / "README.txt").write_text("A feed.")
    (tmp_path / "export" / "maps").mkdir()
    assert ids_of(tmp_path / "export") == ["a", "b", "c"]
    feed("export/2024")
    with pytest.raises(FormatError, match=r"several feeds \(2024, 2025/gtfs\)"):
        read_trips(tmp_path / "export")


def written(path, *flags):
    """Return the new feed's path, its files, and what the command said."""
    out = path.parent / "blocks.zip"
    result = run("fleet", path, *flags, "-o", out)
    assert result.exit_code == 0, result.stderr
    with zipfile.ZipFile(out) as archive:
        return out, {name: archive.read(name) for name in archive.namelist()}, result.stderr


def records(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def test_each_row_that_is_written_keeps_its_own_line_end(feed):
    trips = b"route_id,service_id,trip_id\r\nR,week,a\nS,sat,sat\rR,week,c"
    frequencies = FREQUENCIES + "c,10:00:00,12:00:00,3600"
    _, files, _ = written(feed(trips=trips, frequencies=frequencies))
    assert files["trips.txt"] == (
        b"route_id,service_id,trip_id,block_id\r\nR,week,a,20250106-1\nS,sat,sat,\r"
        b"R,week,c@10:00:00,20250106-1\r\nR,week,c@11:00:00,20250106-1"
    )
    assert files["frequencies.txt"] == FREQUENCIES.encode()


@pytest.mark.parametrize("below", ["", "gtfs"])
def test_the_output_does_not_replace_a_file_of_the_feed(feed, tmp_path, below):
    trips = feed(f"feed/{below}") / "trips.txt"
    result = run("fleet", tmp_path / "feed", "--to", "csv", "-o", trips)
    assert (result.exit_code, trips.read_text()) == (2, FEED["trips"])
    assert "-o blocks.zip" in result.stderr


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_only_the_block_ids_of_the_day_change(feed, end):
    rows = [
        b"\xef\xbb\xbfroute_id,service_id,trip_id,block_id,trip_headsign",
        b'R,week,a,%s,"Zoo, ""north"""',
        b'"Q",week,"b",%s,=1',
        b"",
        b'S, sat ,sat,20250106-1,"two' + end + b'lines"',
        b"R,week,c,%s,#5",
    ]
    text = end.join(rows) + end
    path = feed(trips=text % (b"old", b'"old"', b""), shapes=b"any\xff bytes")
    _, files, said = written(path, "--turnaround", 5)
    new = files.pop("trips.txt")
    assert new in [text % (b"20250106.2-1", b"20250106.2-2", b"20250106.2-%d" % n) for n in (1, 2)]
    assert files == {x.name: x.read_bytes() for x in path.iterdir() if x.name != "trips.txt"}
    assert "warning" not in said


def test_departures_become_trips_with_every_row_that_refers_to_them(feed):
    path = feed(
        trips=FEED["trips"].replace(",a\n", ',"a"\n') + "S,sat,a@06:00:00",
        stop_times=stop_times(**TIMES, **{"a@06:00:00": "06:00 07:00"})
        .replace("a,08:00:00", "a,07:58:00")
        .replace("Z,1\nb", "Z,2\na,,,P,1\nb"),
        frequencies=FREQUENCIES
        + "a,23:50:00,24:00:00,600\nsat,9:00:00,9:10:00,600\na,6:00:00,6:30:00,1200",
        transfers=TRANSFERS + "a,b,1\nb,c,4\na,c,5\n",
        attributions="attribution_id,trip_id\nx,a\n",
        translations="table_name,record_id\ntrips,a\nstops,a\n",
    )
    departures = ["a@06:00:00+", "a@06:20:00", "a@23:50:00"]
    out, files, said = written(path)
    assert "lacks 1 row of linked trips" in said
    assert files["frequencies.txt"].decode() == FREQUENCIES + "sat,9:00:00,9:10:00,600\n"
    for name, column, expected in [
        ("trips", "trip_id", [*departures, "b", "c", "sat", "a@06:00:00"]),
        ("transfers", "from_trip_id", [*departures, "b"]),
        ("attributions", "attribution_id", ["x" + each[1:] for each in departures]),
        ("translations", "record_id", [*departures, "a"]),
    ]:
        assert [row[column] for row in records(files[f"{name}.txt"])] == expected
    last = [row for row in records(files["stop_times.txt"]) if row["trip_id"] == departures[-1]]
    assert [row["arrival_time"] for row in last] == ["23:48:00", "24:20:00", ""]
    with pytest.warns(UserWarning, match="repeats one of them"):
        before = [list(read_trips(path, date=day)) for day in ("2025-01-06", "2025-01-11")]
    assert [list(read_trips(out, date=day)) for day in ("2025-01-06", "2025-01-11")] == before


def test_a_zipped_feed_is_written_with_all_its_files_at_the_top(tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name, text in (FEED | {"docs/terms": "Free."}).items():
            archive.writestr(f"gtfs/{name}.txt", text)
    assert list(written(tmp_path / "feed.zip")[1]) == [f"{x}.txt" for x in (*FEED, "docs/terms")]


def test_stored_fleets_with_groups_and_links_still_verify(feed, mpc):
    stored = Path(__file__).parents[1] / "stored" / "groups"
    path = feed(transfers=TRANSFERS + "a,c,5\n")
    assert "2 vehicles, with the least" in run("verify", path, stored / "fleet.json").stdout
    trips, fleet = pickle.loads((stored / "fleet.pickle").read_bytes())
    assert (fleet.groups, fleet.links) == ({"a": "R", "b": "Q", "c": "R"}, (("a", "c"),))
    mpc.verify(trips, fleet)


def test_a_warning_counts_the_days_that_get_blocks_made_for_another_timetable(feed):
    path = feed(calendar_dates=FEED["calendar_dates"] + "sat,20250107,1\n")
    assert "also apply on 1 day on which" in written(path, "--date", "2025-01-06")[2]
    assert "cannot replace trips.txt" in run("fleet", path, "--to", "csv").stderr


def test_cairns_by_route_is_written_with_the_blocks_that_were_proved(public_data, tmp_path):
    path = tmp_path / "cairns.zip"
    path.write_bytes((public_data / "real" / "cairns_gtfs.zip").read_bytes())
    out, files, _ = written(path, "--turnaround", 5, "--by", "route_id")
    trips = read_trips(out, by="route_id")
    assert list(trips) == list(read_trips(path))
    block_of = {row["trip_id"]: row["block_id"] for row in records(files["trips.txt"])}
    blocks = defaultdict(list)
    for trip, *_ in sorted(trips, key=lambda row: row[1]):
        blocks[block_of[trip]].append(trip)
    fleet = mpc_ref.minimum_fleet(trips, turnaround=5)
    assert fleet.vehicles == 71
    mpc_ref.verify(trips, replace(fleet, blocks=list(blocks.values())))

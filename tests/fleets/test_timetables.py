"""Tables of trips, GTFS feeds, and `pathcover fleet`."""

import csv
import io
import json
import pickle
import zipfile
from datetime import UTC, date, datetime, time, timedelta

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mpc_fast
import mpc_ref
from mpc_fast import FormatError, LimitError, PathCoverError, minimum_fleet, read_trips
from mpc_fast.fleets.trips.columns import find_roles, is_timetable
from mpc_fast.readers import limits
from tests.running import run


def rows_of(text, **options):
    return list(read_trips(io.StringIO(text), **options))


@pytest.mark.parametrize(
    ("header", "roles"),
    [
        ("id,start,end,origin,destination", "id start end origin destination"),
        ("From,To,Departure (HH:MM),Arrival,Trip", "origin destination start end id"),
        ("start,end,start_time,end_time", "origin destination start end"),
        (
            "VendorID,tpep_pickup_datetime,tpep_dropoff_datetime,PULocationID,DOLocationID",
            "- start end origin destination",
        ),
        (
            "pickup_datetime,dropoff_datetime,pickup_longitude,pickup_latitude,trip_distance",
            "start end origin_lon origin_lat -",
        ),
        (
            "Trip ID,Trip Start Timestamp,Trip End Timestamp,Dropoff Centroid Latitude",
            "id start end destination_lat",
        ),
        (
            "ride_id,started_at,ended_at,start_station_name,start_station_id,end_lng",
            "id start end - origin destination_lon",
        ),
        ("starttime,stoptime,start station id,end station id", "start end origin destination"),
        ("Start Date,Start Time,End Date,End Time,block", "date start end_date end block_id"),
        ("dep_stop,dep_time,arr_stop,arr_time", "origin start destination end"),
    ],
)
def test_the_usual_column_names_are_recognised(header, roles):
    expected = {role: column for column, role in enumerate(roles.split()) if role != "-"}
    assert find_roles(header.split(",")) == expected


@pytest.mark.parametrize("header", ["source,target", "from,to,weight", "task,duration,depends on"])
def test_the_header_of_a_graph_is_no_timetable(header):
    assert not is_timetable(header.split(","))


MARCH_13 = datetime(2024, 3, 13, 8, 5), datetime(2024, 3, 13, 21, 0)


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        ("start,end\n480,510.5", {}, (480, 510.5)),
        ("start;end\n8:05;25:10:30", {}, (485, 1510.5)),
        ("start,end\n8:05 AM,9 pm", {}, (485, 1260)),
        ("start,end\n23:00,1:10 +1", {}, (1380, 1510)),
        ("start,end\n0830,2415", {"time_format": "hhmm"}, (510, 1455)),
        ("start,end\n8.30,9.05", {"time_format": "hh.mm"}, (510, 545)),
        ("start,end\n0830,0900", {"time_format": "minutes"}, (830, 900)),
        ("start_sec,end_sec\n60,90", {}, (1, 1.5)),
        ("start,duration (min)\n8:00,45", {}, (480, 525)),
        ("Timetable\n\nA,B\n8:00,9:00", {"columns": {"start": "a", "end": 2}}, (480, 540)),
        ("start,end\n2024-03-13 08:05:00,2024-03-13T21:00", {}, MARCH_13),
        ("start,end\n13/03/2024 8:05,13/03/2024 21:00", {}, MARCH_13),
        ("start,end\n03/13/2024 08:05:00 AM,3/13/24 9:00 PM", {}, MARCH_13),
        ('start,end\n13 Mar 2024 08:05,"March 13, 2024 9:00 pm"', {}, MARCH_13),
        ("start,end\n45364.336805556,45364.875", {"time_format": "days"}, MARCH_13),
        ("date,start,end\n20240313,8:05,21:00", {}, MARCH_13),
        ("start,end\n24|03|13 0805,24|03|13 2100", {"time_format": "%y|%m|%d %H%M"}, MARCH_13),
        (
            "start,end\n01/02/2024 8:00,02/02/2024 8:00",
            {"time_format": "day-first"},
            (datetime(2024, 2, 1, 8), datetime(2024, 2, 2, 8)),
        ),
        (
            "start,end\n2024-03-13 09:05+01:00,2024-03-13 21:00:00 UTC",
            {},
            tuple(each.replace(tzinfo=UTC) for each in MARCH_13),
        ),
        (
            "start,end\n1710317100,1710363600",
            {"time_format": "seconds"},
            tuple(each.replace(tzinfo=UTC) for each in MARCH_13),
        ),
        (
            "start,end\n2024-03-10 01:50,2024-03-10 03:10",
            {"timezone": "America/New_York"},
            (datetime(2024, 3, 10, 6, 50, tzinfo=UTC), datetime(2024, 3, 10, 7, 10, tzinfo=UTC)),
        ),
    ],
)
def test_each_way_to_write_a_time_is_read(text, options, times):
    assert rows_of(text, **options) == [("1", *times)]


@pytest.mark.parametrize(
    ("text", "options", "line", "message"),
    [
        ("start,end\n01/02/2024 8:00,01/02/2024 9:00", {}, 2, "time_format='day-first' or"),
        ("start,end\n1000,1100\n0830,0915", {}, 3, "0830 could be minutes or a clock time"),
        ("start,end\n0.25,0.336805556", {}, 2, "time_format='minutes' or 'days'"),
        ("start,end\n8.30,9.15", {}, 2, "'minutes' or 'hh.mm'"),
        ("start,end\n1710317100,1710363600", {}, 2, "'minutes' or 'seconds'"),
        ("start,end\n2024-03-13 08:05,2024-03-13 09:00Z", {}, 2, "timezone="),
        (
            "start,end\n2024-11-03 01:30,2024-11-03 04:00",
            {"timezone": "America/New_York"},
            2,
            "twice",
        ),
        ("id,start,end\na,1,2\nb,23:50,0:20", {}, 3, "trip 'b': it ends at 0:20, before it starts"),
        ("id,start,end\na,1,2\n\na,3,4", {}, 4, "trip 'a': the id is repeated from line 2"),
        ("id,start,end\na,1,2\n,3,4", {}, 3, "the id is missing"),
        ("id,start,end\na,1,\n", {}, 2, "the end is missing"),
        ("id,start,end\na,8:61,9:00", {}, 2, "the start '8:61' is not a time"),
        ("start,end,from,to\n1,2,x,", {}, 2, "the destination is missing"),
        (
            "start,end,o_lat,o_lon,d_lat,d_lon\n1,2,145,16,0,0",
            {},
            2,
            "origin_lat '145' is not a latitude",
        ),
        ("start,end,origin\n1,2,x", {}, None, "columns={'destination': NAME}"),
        ("1,2\n3,4", {"columns": {"start": 1, "end": 2}}, None, "its first row is a trip"),
        (
            "trip_id,arrival_time,departure_time,stop_sequence\na,1,1,1",
            {},
            None,
            "one file of a GTFS",
        ),
        ("a,b\n1,2", {}, None, "no column is named like the start or the end"),
        ("start,end\n1,2", {"columns": {"id": "key"}}, None, "there is no column 'key'"),
        ("start,end\n1,2", {"date": "2024-01-01"}, None, "its times have no dates"),
        ("date,start,end\n2024-01-02,1,2", {"date": "2024-01-01"}, None, "no trip starts on"),
    ],
)
def test_a_bad_or_ambiguous_table_is_refused_with_its_line(text, options, line, message):
    with pytest.raises(FormatError, match=message) as raised:
        rows_of(text, **options)
    assert raised.value.line == line


def test_bad_rows_can_be_left_out_and_a_date_can_be_chosen():
    with pytest.warns(UserWarning, match=":3: 2 trips left out"):
        assert rows_of("id,start,end\na,1,2\nb,x,4\nc,9,8", skip_bad_rows=True) == [("a", 1, 2)]
    days = "id,date,start,end\na,2024-01-01,24:30,25:00\na,2024-01-02,8:00,9:00"
    assert rows_of(days, date=date(2024, 1, 1))[0][:2] == ("a", datetime(2024, 1, 2, 0, 30))


@pytest.mark.parametrize(
    "fault", ["2024-11-03 08:00,2024-11-03 07:00", "2024-11-03 08:00,", "2024-11-03 01:30,x"]
)
def test_only_the_faults_of_the_chosen_day_count(fault):
    text = f"id,start,end\nbad,{fault}\ngood,2024-11-04 08:00,2024-11-04 09:00\n"
    options = {"timezone": "America/New_York"}
    assert [row[0] for row in rows_of(text, date="2024-11-04", **options)] == ["good"]
    with pytest.raises(FormatError, match=":2: trip 'bad'"):
        rows_of(text, date="2024-11-03", **options)


@pytest.mark.parametrize(
    "text",
    [
        "start,end\n2024-11-04 08:00,2024-11-04 09:00\nsoon,2024-11-05 09:00",
        "date,start,end\n2024-11-04,8:00,9:00\nsoon,8:00,9:00",
    ],
)
def test_a_row_whose_day_is_unknown_is_refused_on_every_day(text):
    with pytest.raises(FormatError, match=r":3: the \w+ 'soon' is not"):
        rows_of(text, date="2024-11-04")


def test_a_row_that_is_skipped_as_a_comment_gives_a_warning():
    with pytest.warns(UserWarning, match=":4: this line is skipped as a comment"):
        assert rows_of("id,start,end\n# Mornings\na,1,2\n#1/b,3,4\n") == [("a", 1, 2)]
    assert rows_of('id,start,end\n# Mornings\n"#1/b",3,4\n') == [("#1/b", 3, 4)]
    assert rows_of("id,start,end\n#1,1,2\n#2,3,4\n") == [("#1", 1, 2), ("#2", 3, 4)]


TAXIS = {
    "VendorID": [1, 1, 2],
    "tpep_pickup_datetime": [datetime(2024, 1, 1, 8, m) for m in (0, 30, 31)],
    "tpep_dropoff_datetime": [datetime(2024, 1, 1, 8, m) for m in (20, 50, 50)],
    "PULocationID": [1, 3, 2],
    "DOLocationID": [2, 1, 1],
}


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("zone", [None, UTC])
def test_a_frame_keeps_its_types(make, zone):
    columns = {
        name: [cell.replace(tzinfo=zone) for cell in cells] if "time" in name else cells
        for name, cells in TAXIS.items()
    }
    assert list(read_trips(make(columns))) == list(
        zip(range(3), *list(columns.values())[1:], strict=True)
    )
    fleet = minimum_fleet(make(columns), travel={(2, 3): 11})
    assert fleet.blocks == [[0, 2], [1]]
    mpc_fast.verify(make(columns), fleet)


def test_a_frame_may_have_an_index_of_ids_or_no_names_and_its_bad_row_is_named():
    frame = pd.DataFrame([("a", 0, 5), ("b", 5, 9)])
    assert minimum_fleet(frame).blocks == [["a", "b"]]
    frame.columns = ["trip", "start", "end"]
    assert minimum_fleet(frame.set_index("trip")).blocks == [["a", "b"]]
    with pytest.raises(PathCoverError, match="row 1 of the frame: trip 'b': the end is missing"):
        minimum_fleet(frame.assign(end=[5, None]))


def test_parquet_and_workbooks_are_read_with_text_labels(tmp_path):
    pd.DataFrame(TAXIS).to_parquet(tmp_path / "t.parquet")
    pd.DataFrame(TAXIS).to_excel(tmp_path / "t.xlsx", index=False)
    for name in ("t.parquet", "t.xlsx"):
        trips = read_trips(tmp_path / name)
        assert next(iter(trips)) == (
            "1",
            datetime(2024, 1, 1, 8),
            datetime(2024, 1, 1, 8, 20),
            "1",
            "2",
        )
        assert minimum_fleet(trips, travel={(2, 3): 10}, max_wait=10).blocks == [["1", "2"], ["3"]]
        assert (
            run("fleet", tmp_path / name, "--to", "csv")
            .stdout.splitlines()[1]
            .startswith("1,2024-01-01 08:00:00,")
        )


def test_a_workbook_may_have_clock_times_past_midnight(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["start", "end"])
    book.active.append([time(23, 30), timedelta(hours=25, minutes=10)])
    book.active.append([time(23, 30), datetime(1900, 1, 1, 1, 10)])
    book.save(tmp_path / "t.xlsx")
    assert list(read_trips(tmp_path / "t.xlsx")) == [("1", 1410, 1510), ("2", 1410, 1510)]


def test_zones_go_with_travel_times_and_exact_coordinates_with_a_speed():
    header = "start,end,pickup_zone,dropoff_zone,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n"
    trips = read_trips(io.StringIO(header + "0,10,z,z,1,1,1,1\n15,20,z,z,1.1,1,1,1"))
    assert minimum_fleet(trips).vehicles == mpc_ref.minimum_fleet(trips).vehicles == 2
    assert minimum_fleet(trips, travel={}).vehicles == 1


FEED = {
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20240101,20240131\n",
    "calendar_dates.txt": "service_id,date,exception_type\n"
    "week,20240101,2\nextra,20240101,1\nextra,20240110,1\n",
    "routes.txt": "route_id,route_type\nr,3\nexpress,702\n",
    "trips.txt": "\ufeffroute_id,service_id,trip_id,block_id\r\n"
    "r,week,out,b1\r\nexpress,week,back,b1\r\nr,extra,night,\r\n",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
    'hub,"Hub, north",50,8,\nbay1,,50.01,8,hub\nbay2,,50.02,8,hub\nzoo,,50.1,8,\n',
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "out,08:30:00,08:35:00,bay1,10\nback,08:30:00,08:30:00,bay2,0\nout,,,hub,9\n"
    "out,7:50:00,8:00:00,zoo,2\nback,09:00:00,09:00:00,zoo,1\n"
    "night,24:10:00,24:10:00,hub,1\nnight,25:00:00,,hub,2\n",
}


@pytest.fixture
def feed(tmp_path):
    """Return a function that zips FEED, with some files replaced, or removed by None."""

    def write(folder="", **changes):
        files = FEED | {f"{name}.txt": text for name, text in changes.items()}
        with zipfile.ZipFile(tmp_path / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in files.items():
                if text is not None:
                    archive.writestr(folder + name, text)
        return tmp_path / "feed.zip"

    return write


def ids_on(path, day, **options):
    return [row[0] for row in read_trips(path, date=day, **options)]


def test_a_feed_gives_the_ends_of_its_trips_on_the_busiest_day(feed, tmp_path):
    zipfile.ZipFile(feed()).extractall(tmp_path / "folder")
    for path in (tmp_path / "folder", feed(), feed("gtfs/")):
        trips = pickle.loads(pickle.dumps(read_trips(path)))
        assert trips.date == date(2024, 1, 10)
        assert list(trips) == [
            ("out", 480, 510, "zoo", "hub"),
            ("back", 510, 540, "hub", "zoo"),
            ("night", 1450, 1500, "hub", "hub"),
        ]
    for mpc in (mpc_ref, mpc_fast):
        assert mpc.minimum_fleet(trips, cheapest=True).cost == 1602 / 60
        assert mpc.minimum_fleet(trips, speed=0).vehicles == 2


def test_calendars_and_their_exceptions_work_together_and_alone(feed):
    assert ids_on(feed(), "2024-01-01") == ["night"]
    assert ids_on(feed(), 20240131) == ["out", "back"]
    with pytest.warns(UserWarning, match="service_id 'extra' is not in"):
        assert ids_on(feed(calendar_dates=None), None) == ["out", "back"]
    with pytest.warns(UserWarning, match="service_id 'extra' is not in"):
        assert read_trips(feed(calendar_dates="")).date == date(2024, 1, 1)
    assert ids_on(feed(calendar=None), "2024-01-10") == ["night"]


FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"


def test_frequencies_replace_a_trip_by_its_departures(feed):
    path = feed(frequencies=FREQUENCIES + "night,6:00:00,7:00:00,1800\nnight,7:00:00,7:00:01,60\n")
    assert [row[:3] for row in read_trips(path, date="2024-01-01")] == [
        ("night@06:00:00", 360, 410),
        ("night@06:30:00", 390, 440),
        ("night@07:00:00", 420, 470),
    ]
    assert "r,extra,night@06:30:00,2\n" in run("fleet", path, "--to", "csv").stdout


def test_mixed_route_types_give_a_warning_unless_one_is_chosen(feed):
    path = feed(routes="route_id,route_type\nr,3\nexpress,0\n")
    with pytest.warns(UserWarning, match=r"3 \(bus, 2 trips\), 0 \(tram, 1 trip\).*route_types="):
        read_trips(path)
    assert ids_on(path, None, route_types=0) == ids_on(path, None, route_types="tram") == ["back"]
    assert run("fleet", path, "--route-type", "bus", "-q").output == "out\tnight\n"
    with pytest.raises(FormatError, match=r"no trip has route type ferry; it has 0 \(tram\)"):
        read_trips(path, route_types=["ferry"])


def test_a_trip_without_stop_times_is_left_out_with_a_warning(feed):
    with pytest.warns(UserWarning, match=r"trips.txt:5: 1 trip without fixed stop times"):
        assert len(read_trips(feed(trips=FEED["trips.txt"] + "r,week,ghost,\n"))) == 3


def edited(name, old, new):
    return {name: FEED[f"{name}.txt"].replace(old, new)}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stop_times": None}, "feed.zip: it is not a GTFS feed: it has no stop_times.txt"),
        ({"calendar": None, "calendar_dates": None}, "no calendar.txt or calendar_dates.txt"),
        (edited("trips", "night", "out"), "trips.txt:4: trip_id 'out' is repeated from line 2"),
        (edited("trips", "service_id", "service"), "trips.txt:1: the column service_id is missing"),
        (
            edited("stop_times", "zoo,2", "moon,2"),
            "stop_times.txt:5: trip 'out': the stop 'moon' is unknown",
        ),
        (
            edited("stop_times", "25:00", "01:00"),
            "stop_times.txt:8: trip 'night': it ends at 01:00",
        ),
        (edited("stop_times", "25:00:00", ""), "stop_times.txt:8: .* no time at its last stop"),
        (edited("stop_times", "8:00:00", "8 o'clock"), "stop_times.txt:5: departure_time is"),
        (edited("stop_times", "hub,9", "hub,x"), "stop_times.txt:4: stop_sequence is 'x'"),
        (edited("calendar", "20240131", "31/1/24"), "calendar.txt:2: end_date is '31/1/24'"),
        (edited("stops", "50.1,8", ","), "trips.txt:2: .*'zoo' has no coordinates"),
        ({"frequencies": FREQUENCIES + "out,6:00:00,7:00:00,0"}, "frequencies.txt:2: headway_secs"),
        ({"frequencies": FREQUENCIES + "out,6:00:00,7:00:00,600\n" * 2}, "must not overlap"),
    ],
)
def test_a_bad_feed_is_refused_with_its_file_and_line(feed, changes, message):
    with pytest.raises(FormatError, match=message):
        minimum_fleet(read_trips(feed(**changes)))


def test_bad_trips_of_a_feed_can_be_left_out(feed):
    stop_times = FEED["stop_times.txt"].replace("zoo,2", "moon,2").replace("25:00", "01:00")
    with pytest.warns(UserWarning, match=r"stop_times.txt:8: 2 trips left out"):
        assert ids_on(feed(stop_times=stop_times), None, skip_bad_rows=True) == ["back"]


@pytest.mark.parametrize(
    ("name", "row", "message"),
    [
        ("trips", "r,Week,lost,", "trips.txt:5: .*service_id 'Week' is not in calendar.txt"),
        ("stop_times", "Out,9:00:00,9:00:00,zoo,11", "stop_times.txt:9: .*'Out' is not in trips"),
        ("calendar_dates", "Week,20240102,2", "calendar_dates.txt:5: .*'Week' is not in"),
        ("calendar_dates", ",20240102,2", "calendar_dates.txt:5: .*'' is not in"),
        ("frequencies", "Out,8:00:00,9:00:00,600", "frequencies.txt:2: .*'Out' is not in trips"),
    ],
)
def test_a_row_with_an_unknown_id_is_left_out_with_a_warning(feed, name, row, message):
    text = FEED.get(f"{name}.txt", "trip_id,start_time,end_time,headway_secs\n")
    with pytest.warns(UserWarning, match=message):
        assert ids_on(feed(**{name: f"{text}{row}\n"}), "2024-01-02") == ["out", "back"]


@pytest.mark.parametrize("step", [1, -1])
def test_the_times_decide_between_stops_with_one_sequence_number(feed, step):
    header, *rows = FEED["stop_times.txt"].splitlines()
    rows += ["out,,,hub,2", "out,8:10:00,8:10:00,hub,2", "out,8:20:00,,zoo,10", "out,,,zoo,10"]
    path = feed(stop_times="\n".join([header, *rows[::step]]))
    with pytest.warns(UserWarning, match="trip 'out' repeats a stop_sequence"):
        assert next(iter(read_trips(path))) == ("out", 480, 510, "zoo", "hub")


def test_a_feed_that_unpacks_into_a_folder_of_its_own_is_found(feed, tmp_path):
    with zipfile.ZipFile(feed("export/gtfs/")) as archive:
        archive.extractall(tmp_path / "unpacked")
    (tmp_path / "unpacked" / "__MACOSX").mkdir()
    assert ids_on(tmp_path / "unpacked", "2024-01-02") == ["out", "back"]


@pytest.mark.parametrize(
    "travel",
    [
        "0,5,7\n5,0,3\n7,3,0",  # Symmetric, so its first row equals its first column.
        "zone,0,2,9\n1,5,3,\n2,7,0,4",  # A pivot table.
        "1,0,2\n1,2,3",  # Rows with no header, although 0 and 2 are places.
    ],
)
def test_each_layout_of_travel_times_gives_the_same_drive(tmp_path, travel):
    (tmp_path / "travel.csv").write_text(travel)
    trips = "start,end,from,to\n8:00,9:00,0,1\n9:30,10:00,2,0\n"
    flags = "--travel", tmp_path / "travel.csv", "--cheapest", "--to", "json"
    result = json.loads(run("fleet", "-", *flags, stdin=trips).stdout)
    assert (result["blocks"], result["cost"]) == ([["1", "2"]], 3)


def test_a_parent_station_without_a_row_is_put_at_its_stop(feed):
    stops = FEED["stops.txt"].replace("8,hub", "8,lost")
    with pytest.warns(UserWarning, match=r"stops.txt:3: 1 parent station without a row.*'lost'"):
        trips = read_trips(feed(stops=stops), date="2024-01-02")
    assert minimum_fleet(trips, speed=0).blocks == [["out", "back"]]


def test_a_day_without_service_and_a_damaged_or_huge_zip_are_refused(feed, monkeypatch):
    with pytest.raises(
        FormatError, match="no service on 2024-01-06; the feed runs from 2024-01-01"
    ):
        read_trips(feed(), date="2024-01-06")
    path, whole = feed(), feed().read_bytes()
    for damaged in (whole[:-30], whole[:60] + bytes(9) + whole[69:], b"id,start,end\n"):
        path.write_bytes(damaged)
        with pytest.raises(FormatError, match=r"feed.zip.*fetch it again"):
            read_trips(path)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**5)
    with pytest.raises(LimitError, match=r"feed.zip: it unpacks past the limit"):
        read_trips(feed(stops=FEED["stops.txt"] + "\n" * 10**7))


def test_the_summary_states_the_assumptions_and_the_feeds_own_blocks(feed):
    result = run("fleet", "-", "--turnaround", 5, "--cheapest", stdin=feed().read_bytes())
    assert result.stdout == "out\tnight\nback\n"
    assert result.stderr == (
        "pathcover: <stdin>: 3 trips, 2 vehicles, 0 min of empty driving (the least), tight at "
        "08:30 with 1 trip under way, the feed itself has 1 block, at most 1 of them out at "
        "once, and 1 trip in no block (Wednesday "
        "2024-01-10, the day with the most trips, turnaround 5 min, speed 25 km/h; "
        "read as GTFS)\n"
    )


TABLE = (
    'Trip,Note,From,To,Start,End\nb,"x, y",Q,P,0900,1000\na,,P,P,0800,0840\nc,=1,P,Q,0900,0930\n'
)


@pytest.mark.parametrize(
    "travel",
    [
        "from,to,minutes\nP,Q,20\nR,P,1",
        "P\tQ\t20\nQ\tP\tinf",
        "km,destination,origin,time_s\n9,Q,P,1200",
        ",P,Q\nP,0,0:20\nQ,,0",
    ],
)
def test_a_json_result_is_verified_with_no_flags_and_flags_overrule_it(tmp_path, travel):
    table, minutes, out = (tmp_path / name for name in ("t.csv", "travel.csv", "fleet.json"))
    table.write_text(TABLE.replace("P,Q,0900", "P,Q,0830"))
    minutes.write_text(travel)
    run("fleet", table, "--time-format", "hhmm", "--travel", minutes, "--cheapest", "-o", out)
    result = json.loads(out.read_text())
    assert (result["kind"], result["vehicles"], result["travel"]) == ("fleet", 2, [["P", "Q", 20]])
    table.write_text(TABLE.replace("P,Q,0900", "P,R,0830"))
    run("fleet", table, "--time-format", "hhmm", "-o", tmp_path / "other.json")
    assert run("verify", table, tmp_path / "other.json").stdout.startswith(
        "valid and proved minimum: 3"
    )
    table.write_text(TABLE.replace("P,Q,0900,0930", "P,Q,0830,0930"))
    assert run("verify", table, out).stdout.endswith("2 vehicles, with the least empty driving\n")
    refused = run("verify", table, out, "--turnaround", "1s")
    assert (refused.exit_code, "'b' cannot follow 'a'" in refused.stderr) == (1, True)


def test_csv_gives_each_row_with_its_block_id():
    assert run("fleet", "-", "--time-format", "hhmm", "--to", "csv", stdin=TABLE).stdout == (
        'Trip,Note,From,To,Start,End,block_id\nb,"x, y",Q,P,0900,1000,2\n'
        "a,,P,P,0800,0840,1\nc,'=1,P,Q,0900,0930,1\n"
    )


@pytest.mark.parametrize(
    ("travel", "status", "message"),
    [
        ("from,to,min\nP,R,5", 0, "warning: <stdin>:2: trip 'b': the place 'Q' is unknown"),
        (",P,R\nP,0,1\nR,1,0", 1, "<stdin>:2: trip 'b': the place 'Q' is unknown"),
        ("from,to,min\nP,Q,5\nZoo,zoo.,1", 0, "'Zoo' and 'zoo.' look alike"),
        ("from,to,min\n,Q,5", 1, "travel.csv:2: a place is missing"),
        ("from,to,min\nP,Q,-5", 1, "travel.csv:2: '-5' is not a travel time"),
        ("from,to,min\nP,Q,5\nP,Q,6", 1, "travel.csv:3: 'P' to 'Q' has two different times"),
    ],
)
def test_faults_in_a_file_of_travel_times_are_named(tmp_path, travel, status, message):
    (tmp_path / "travel.csv").write_text(travel)
    result = run(
        "fleet", "-", "--time-format", "hhmm", "--travel", tmp_path / "travel.csv", stdin=TABLE
    )
    assert (result.exit_code, message in result.stderr) == (status, True), result.stderr


@pytest.mark.parametrize("fields", ['"blocks": 3', '"blocks": [], "witness": [], "speed": "x"'])
def test_verify_refuses_a_malformed_fleet(feed, fields):
    result = run("verify", feed(), "-", stdin=f'{{"format": 1, "kind": "fleet", {fields}}}')
    assert (result.exit_code, "it is not a fleet" in result.stderr) == (1, True)


def test_the_chart_has_a_row_for_each_vehicle_and_states_the_assumptions(feed, tmp_path):
    run("fleet", feed(), "--turnaround", 5, "-o", tmp_path / "blocks.svg")
    chart = (tmp_path / "blocks.svg").read_text()
    assert chart.count('id="ytick_') == 2
    assert all(
        text in chart for text in ("3 trips run by 2 vehicles", "turnaround 5 min", ">12:00<")
    )


def test_the_cairns_feed_gives_the_known_fleets(public_data):
    with open(public_data / "real" / "fleets.tsv") as lines:
        cases = list(csv.DictReader(lines, delimiter="\t"))
    assert cases
    for case in cases:
        trips = read_trips(public_data / "real" / "cairns_gtfs.zip", date=case["date"])
        rules = {
            x: None if case[x] == "-" else int(case[x]) for x in ("turnaround", "speed", "max_wait")
        }
        expected = [int(case[name]) for name in ("trips", "vehicles", "least_empty_seconds")]
        for mpc in (mpc_fast, mpc_ref) if len(trips) < 300 else (mpc_fast,):
            fleet = mpc.minimum_fleet(trips, **rules, cheapest=True)
            assert [len(trips), fleet.vehicles, round(60 * fleet.cost)] == expected
            mpc_fast.verify(trips, fleet)
            mpc_ref.verify(trips, fleet)


@pytest.mark.parametrize(
    ("text", "flag", "keyword"),
    [
        ("start,end\n8.30,9.15", "--time-format hh.mm", "time_format="),
        ("start,end\n2024-03-13 08:05,2024-03-13 09:00Z", "--timezone", "timezone="),
        ("start,end,origin\n1,2,x", "--columns destination=NAME", "columns="),
        ("id,start,end\na,5,1", "--skip-bad-rows", "skip_bad_rows="),
    ],
)
def test_the_command_is_told_a_flag_and_python_a_keyword(text, flag, keyword):
    with pytest.raises(FormatError, match=keyword) as raised:
        rows_of(text)
    assert "--" not in str(raised.value)
    printed = run("fleet", "-", stdin=text).stderr
    assert flag in printed
    assert keyword not in printed


def test_a_semicolon_in_a_skipped_trips_id_does_not_cut_the_warning_short():
    with pytest.warns(UserWarning, match="trip 'a; b': it ends at 1, before it starts at 5$"):
        rows_of('id,start,end\n"a; b",5,1\nc,1,2', skip_bad_rows=True)

import pytest

from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.question import Question
from scanviz.maps.builtin import built_in_map, county_map
from scanviz.maps.names.matching import index_of
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.other_maps import suggest_map
from scanviz.tables.joining.report import match_report
from tests.tables.tools import observed, said, table_of, values

SPELLINGS = {
    ("us-states", "CA"): "CA|ca| california |CALIFORNIA|06|6|6.0|.California|California*"
    "|California¹|California (1)|California[a]|US-CA|0400000US06|'06|Calif.",
    ("us-states", "NY"): "new  york|NewYork|new_york|N.Y.|Ｎｅｗ　Ｙｏｒｋ|New York 2/",
    ("jp-prefectures", "28"): "兵庫県|兵庫|兵　庫|ひょうご|ひょうごけん|ヒョウゴ|ﾋｮｳｺﾞｹﾝ|Hyōgo|Hyogo"
    "|Hyougo|HYOGO-KEN|Hyôgo ken|Hyogo Prefecture|28|２８|28000|280003|28 兵庫県|兵庫県1)|兵庫県※",
    ("jp-prefectures", "01"): "北海道|Hokkaidō|1|1.0|1000|10006|010006",
    ("jp-prefectures", "26"): "京都|京都府|Kyoto-fu",
    ("jp-prefectures", "10"): "Gunma|Gumma",
    ("yamagata", "06204"): "酒田市|酒田|さかたし|Sakata-shi|Sakata City|6204|6204.0|062049|62049"
    "|山形県酒田市",
    ("yamagata-2000", "06427"): "朝日村|Asahi-mura|東田川郡朝日村",
    ("nc-counties", "New_Hanover"): "New Hanover County|37129|new hanover",
}


@pytest.mark.parametrize(("name", "region"), SPELLINGS)
def test_every_spelling_finds_its_region(name, region):
    regions = built_in_map(name)
    index = index_of(regions)
    texts = [text.strip() for text in SPELLINGS[name, region].split("|")]
    assert {text: index.find(text) for text in texts} == dict.fromkeys(texts, index.find(region))
    assert len(index.find(region)) == 1


@pytest.mark.parametrize("name", ["us-states", "jp-prefectures", "yamagata", "nc-counties"])
def test_no_name_of_a_region_finds_another(name):
    regions = built_in_map(name)
    for position, aliases in enumerate(regions.aliases):
        for text in (regions.ids[position], regions.names[position], *aliases):
            assert index_of(regions).find(text) == (position,)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("yamagata", "山形県"),
        ("yamagata", "Yamagata-ken"),
        ("yamagata", "富山県朝日町"),
        ("yamagata", "朝日村"),
        ("yamagata", "062040"),
        ("jp-prefectures", "山形市"),
        ("jp-prefectures", "05 山形県"),
        ("us-states", "6.5"),
        ("us-states", "-6"),
        ("us-states", "Washington County"),
        ("us-states", "Washington, D.C."),
        ("us-states", "Califronia"),
    ],
)
def test_a_different_place_is_not_matched(name, text):
    assert index_of(built_in_map(name)).find(text) == ()


def test_a_near_miss_is_suggested_and_applied_only_on_request():
    text = "state,n\nCalifronia,5\nOhio,1\nUtah,2\n"
    result = observed(text, cases="n")
    assert values(result) == {"OH": 1, "UT": 2}
    assert "1 row is not on this map: Califronia" in said(result)
    assert "Did you mean California (CA)" in said(result)
    assert "--match Califronia=CA" in said(result)
    assert values(observed(text, cases="n", match=[("Califronia", "CA")]))["CA"] == 5
    assert "Califronia" not in said(observed(text, cases="n", match=[("Califronia", "")]))


def test_an_ambiguous_name_is_asked_about():
    text = "town,n\nAsahi,5\nSakata,1\n"
    with pytest.raises(Question, match=r"06323.* or .*06427") as asked:
        observed(text, "yamagata-2000", cases="n")
    question = asked.value
    assert (question.option, question.subject) == ("match", "Asahi")
    answered = observed(text, "yamagata-2000", cases="n", match=[("Asahi", question.choices[1])])
    assert values(answered) == {"06204": 1, "06427": 5}


def listing(name, header, row):
    regions = built_in_map(name)
    entries = sorted(zip(regions.names, regions.ids, regions.aliases, strict=True))
    lines = (row.format(*entry, serial=serial) for serial, entry in enumerate(entries, 1))
    return "\n".join([header, *lines]) + "\n"


def test_serial_numbers_are_not_taken_for_codes():
    text = listing("jp-prefectures", "no,pref,n", "{serial},{0},{1}").replace("Akita", "Akitta")
    result = values(observed(text, "jp-prefectures", cases="n"))
    assert len(result) == 46
    assert all(int(code) == count for code, count in result.items())


def test_a_column_of_counts_is_not_taken_for_codes():
    with pytest.raises(InputError, match="No column"):
        observed("town,size,age,n\nAlpha,big,4,1\nBeta,small,5,2\n", cases="n")


def test_a_code_and_a_name_that_disagree_are_reported():
    text = listing("jp-prefectures", "code,pref,n", "{1},{0},1").replace("05,Akita", "05,Aomori")
    assert "name different regions in data.csv: 05 and Aomori" in said(
        observed(text, "jp-prefectures", cases="n")
    )


def test_two_columns_of_different_regions_are_asked_about():
    text = "home,work,n\nOhio,Utah,1\nUtah,Iowa,2\nIowa,Ohio,3\n"
    with pytest.raises(Question, match="home, work") as asked:
        observed(text, cases="n")
    assert asked.value.option == "id"
    assert values(observed(text, cases="n", id="work")) == {"IA": 2, "OH": 3, "UT": 1}


@pytest.mark.parametrize(
    ("data", "header", "row", "chosen"),
    [
        ("jp-prefectures", "pref,n", "{0},1", "us-states"),
        ("jp-prefectures", "code,n", "{1},1", "us-states"),
        ("us-states", "fips,n", "{2[0]},1", "jp-prefectures"),
        ("us-states", "no,state,n", "{serial},{0},1", "jp-prefectures"),
        ("us-states", "state,shrank,n", "{0},1,1", "jp-prefectures"),
        ("yamagata", "town,n", "{0},1", "jp-prefectures"),
        ("yamagata", "code,n", "{1},1", "yamagata-2000"),
        ("yamagata-2000", "code,n", "{1},1", "yamagata"),
        ("nc-counties", "county,n", "{0},1", "us-states"),
        ("us-states", "state,n", "{0},1", None),
    ],
)
def test_data_for_another_map_offers_that_map(data, header, row, chosen):
    text = listing(data, header, row)
    with pytest.raises(Question, match=f"--map {data}") as asked:
        observed(text, chosen, cases="n")
    assert (asked.value.option, asked.value.choices) == ("map", (data,))
    assert suggest_map(table_of(text)) == data


def test_serial_numbers_alone_suggest_no_map():
    assert suggest_map(table_of("id,n\n" + "".join(f"{i},1\n" for i in range(1, 10)))) is None


@pytest.mark.parametrize(
    "text",
    [
        "state,county,n\nNC,Union,1\nSC,Union,2\nNC,Wake,3\nGA,Union,4\n",
        "STNAME,CTYNAME,n\nNorth Carolina,Union County,1\nSouth Carolina,Union County,2\n"
        "North Carolina,Wake County,3\nGeorgia,Union County,4\n",
        "STATE,COUNTY,n\n37,179,1\n45,87,2\n37,183,3\n13,291,4\n",
    ],
)
def test_a_county_is_told_by_the_state_beside_it(text):
    result = observed(text, county_map(["NC", "SC"]), cases="n")
    assert values(result) == {"37179": 1, "37183": 3, "45087": 2}


def test_ids_that_differ_only_in_spelling_stay_apart():
    ids = ("01", "1", "a", "A", "NA", "Total")
    regions = RegionMap(name="own", ids=ids, names=ids)
    text = "id,n\n" + "".join(f"{region},{n}\n" for n, region in enumerate(ids))
    assert values(observed(text, regions, cases="n")) == dict(zip(ids, range(6), strict=True))


def test_the_report_sorts_every_row_and_region():
    text = "town,n\n総数,9\nSakata,1\nSakata,2\nAsahi,3\nYuza,NA\nTsuruokka,3\nParis,0\nTendo,1\n"
    regions = built_in_map("yamagata-2000")
    report = match_report(table_of(text), regions, DataOptions(cases="n"))
    assert report.column == "town"
    assert report.matched == (("Sakata", "06204"), ("Tendo", "06210"), ("Yuza", "06461"))
    assert report.unmatched == (("Paris", 1, ()), ("Tsuruokka", 1, ("06203",)))
    assert report.ambiguous == (("Asahi", 1, ("06323", "06427")),)
    assert report.summaries == ("総数",)
    assert set(report.no_data) == set(regions.ids) - {"06204", "06210"}
    assert report.repeated == ("06204",)
    assert report.better_map is None


def numbered(last):
    return "id,cases\n" + "".join(f"{row},{row % 3}\n" for row in range(1, last + 1))


@pytest.mark.parametrize(
    ("name", "last"), [("us-states", 20), ("us-states", 191), ("jp-prefectures", 100)]
)
@pytest.mark.parametrize("column", [None, "id"])
def test_row_numbers_are_not_taken_for_codes(name, last, column):
    with pytest.raises(InputError, match="seems to number its rows"):
        observed(numbered(last), name, cases="cases", id=column)


def test_prefecture_codes_with_one_more_for_abroad_are_codes():
    found = observed(numbered(48), "jp-prefectures", cases="cases")
    assert (len(found.regions), values(found)["47"]) == (47, 2)
    assert "1 row is not on this map: 48" in said(found)

// The CSV files that a scenario names, in the forms that people save them in.
#include "fixture.hpp"

namespace kilopost {
namespace {

class Csv : public InputFolder {
 protected:
  static Points demand(const std::string& bytes, Overrides overrides = {}) {
    write("f.csv", bytes);
    overrides.insert(overrides.begin(),
                     {"time.start=05:30", "inflow.flow={file: f.csv, interpolation: linear}"});
    return points_of(load(overrides).inflow->flow);
  }

  static Points grade(const std::string& bytes) {
    write("g.csv", bytes);
    return points_of(load({"road.grade.file=g.csv"}).road.grade);
  }

  static std::vector<PlacedVehicle> vehicles(const std::string& rows, Overrides overrides = {}) {
    write("v.csv", "id,class,lane,position_m,speed_m_s\n" + rows);
    overrides.emplace_back("initial.file=v.csv");
    return load(overrides).initial.listed;
  }

  static std::string name_in(const std::string& bytes) {
    return load({}, motorway + ("detectors: [{at: 0, name: " + bytes + "}]"))
        .detectors.named.at(0)
        .name;
  }
};

std::string as_utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_F(Csv, EveryFormGivesTheSameDemand) {
  const std::string plain = "time,flow_veh_h\n05:30,1800\n06:00,112.5\n";
  for (const std::string& bytes : std::vector<std::string>{
           plain,
           "\xEF\xBB\xBFtime,flow_veh_h\r\n5:30,1800\r\n6:00,112.5",
           "time,flow_veh_h\r05:30:00,1800\r06:00:00,112.5\r",
           "\xFF\xFE" + as_utf16(plain, false),
           "\xFE\xFF" + as_utf16(plain, true),
           as_utf16(plain, false),
           "sep=;\nZ\xE4hlstelle 7, Montag;;\n\n;Flow "
           "[veh/h];TIME\n;1.800;5:30\n;;\n;112,5;6:00\n\n",
           "minute\tnote\tDemand (vph)\n0\t\"a\tb\n\"\"c\"\"\"\t1,800\n30\t\t112.5\n",
           "\"time_s\", \"flow\"\n0, 900 veh/h/lane\n# late\n1800, \"112,5 veh/h\"\n",
           "Time,Flow\n[h],(veh/min)\n0,30\n0.5,1.875\n",
           "time;main\nhh:mm;veh/h\n5:30;1800\n6:00;112,5\n",
           "time_s,flow_veh_h\ns,veh/h\n0,1800\n1800,112.5\n",
           "Time, flow and speed at "
           "Yamato\nDate,2001-06-11\ntime,flow_veh_h\n5:30,1800\n6:00,112.5\n",
           "Time; flow\ntime (h:mm),flow_veh_h\n5:30-6:00,1800\n6:00 - 6:30,112.5\n",
           "時間帯,交通量(台/時間)\n5:30～6:00,1800\n午前6時,112.5\n",
           "日時,交通量(台/時)\n2001年6月11日 5:30,1800\n2001年6月11日6:00,112.5\n",
           "date,time,flow_veh_h\n6/11/2001,5:30,1800\n6/11/2001,6:00,112.5\n",
           "time,flow_veh_h\n----,-\n5:30,1800\n6:00,112.5\n",
           "Zeit;Kfz/h\n5:30;1800,0\n6:00;112,5\n",
           "時間帯,交通量(台/時)\n5時30分,1800\n6時台,112.5\n",
           "time_h,main_veh_min\n0,30\n0.5,1.875\n",
           "time,flow_veh_h\n2001/6/11 5:30,1800\n2001-06-11T06:00:00,112.5\n",
           "時刻,交通量（台/時）\n５：３０,１８００\n6時,112.5\n",
           "\x8E\x9E\x8D\x8F,\x8C\xF0\x92\xCA\x97\xCA(\x91\xE4/h)\n5:30,1800\n6:00,112.5\n"}) {
    EXPECT_EQ(demand(bytes), (Points{{0, 0.5}, {1800, 0.03125}})) << bytes;
  }
}

TEST_F(Csv, ARowOfUnitsMustAgreeWithTheHeader) {
  EXPECT_EQ(message_of([] { demand("time_s,flow\nmin,veh/h\n0,900\n"); }),
            "f.csv:2: time_s: the unit 'min' does not fit this heading");
  EXPECT_EQ(message_of([] { grade("distance,elevation\nkm,yards\n0,1\n1,2\n"); }),
            "g.csv:2: elevation: the unit 'yards' does not fit this heading");
  EXPECT_EQ(grade("distance,grade,note\nkm,%,-\n2,1\n4,3\n"), (Points{{2000, 0.01}, {4000, 0.03}}));
}

TEST_F(Csv, AHeadingCanImplyItsUnit) {
  EXPECT_EQ(grade("kilopost,grade (%)\n2,1\n4,3\n"), (Points{{2000, 0.01}, {4000, 0.03}}));
  write("t.csv", "time,% trucks\n0,0.5\n");
  EXPECT_EQ(load({"classes.truck.share={file: t.csv}"}).classes[1].share(0), 0.005);
}

TEST_F(Csv, RefusesWhatItWouldMisread) {
  for (const auto& fault : std::vector<std::pair<std::string, std::string>>{
           {"time,flow_veh_h\n0.25,600\n0.270833333,900\n", "as seconds they end after 0.2708 s"},
           {"時間,flow_veh_h\n6,600\n7,900\n", "as seconds they end after 7 s"},
           {"time,flow_veh_h\n0600,600\n", "looks like a clock time"},
           {"time,flow_veh_h\n5:30-6,600\n", "is not a time"},
           {"date,time,flow_veh_h\n6/1/01,5:30,600\n6/2/01,6:00,900\n", "unknown order"},
           {"time\tflow_veh_h\n5:30\t1.200\n", "thousands separator"},
           {"time,flow per lane (veh/h)\n5:30,600\n", "as in veh/h/lane"},
           {"time,flow (1000 veh/h)\n5:30,2\n", "has a multiplier"},
           {"time,交通量(台)\n5:30,50\n", "is not the unit of a flow"}}) {
    EXPECT_THAT(message_of([&] { demand(fault.first); }), HasSubstr(fault.second)) << fault.first;
  }
  EXPECT_THAT(message_of([] { grade("km,slope (°)\n0,0\n1,2\n"); }), HasSubstr("no grade column"));
}

TEST_F(Csv, ANumberThatItsCommaSplitIsRefused) {
  for (const char* bytes : {"time,flow_veh_h,note\n5:30,900,\n6:00,1,200,\n",
                            "time,flow_veh_h,note\n5:30,900,rain\n6:00,112,5,\n",
                            "time,flow_veh_h,note\n5:30,900\n6:00,1,200\n",
                            "time,flow_veh_h,note\n\n5:30,1,100,\n6:00,1,200,\n"}) {
    EXPECT_THAT(message_of([&] { demand(bytes); }),
                HasSubstr("f.csv:3: the row has more cells than it should"))
        << bytes;
  }
  for (const char* bytes :
       {"minute,flow_veh_h\n1,900,\n2,450,\n", "minute,flow_veh_h,note\n1,900,,\n2,450,,\n",
        "minute,flow_veh_h,lanes\n1,900,3\n2,450\n"}) {
    EXPECT_EQ(demand(bytes), (Points{{60, 0.25}, {120, 0.125}})) << bytes;
  }
}

TEST_F(Csv, APlaceNameIsNoMultiplier) {
  for (const std::string name :
       {"千葉", "八千代", "百合ヶ丘", "Thousand Oaks", "US (101)", "Box10"}) {
    EXPECT_EQ(demand("time," + name + " (veh/h)\n5:30,900\n"), (Points{{0, 0.25}})) << name;
  }
  for (const std::string name :
       {"千葉(千)", "交通量 単位:百台", "in thousands", "x 1000", "×10³", "(100)"}) {
    EXPECT_THAT(message_of([&] { demand("time," + name + " (veh/h)\n5:30,9\n"); }),
                HasSubstr("has a multiplier"))
        << name;
  }
}

TEST_F(Csv, RowsOfTotalsAreSkipped) {
  for (const std::string row :
       {"a,Total,900", "Daily total:,,900", ",Summe,1,800", ",24時間計,900", "Average"}) {
    EXPECT_EQ(demand("site,time,flow_veh_h\ntotal,5:30,900\n" + row), (Points{{0, 0.25}})) << row;
  }
  EXPECT_THAT(message_of([] { demand("time,flow_veh_h\n5:30,900\nsummer,900\n"); }),
              HasSubstr("is not a time"));
}

TEST_F(Csv, CountsInFiveMinutes) {
  EXPECT_EQ(demand("Time,Flow (Veh/5 Minutes)\n5:30,150\n"), (Points{{0, 0.5}}));
}

TEST_F(Csv, BesideMilesOrFeetALengthNeedsItsUnit) {
  for (const char* bytes : {"Distance (mi),Elevation\n0,30\n1,60\n", "x,z\n0 mi,30\n1 mi,60\n",
                            "distance,elevation_ft\n0,30\n1000,60\n"}) {
    EXPECT_THAT(message_of([&] { grade(bytes); }), HasSubstr("has no unit")) << bytes;
  }
  const Points slopes = grade("Distance (mi),Elevation (ft)\n0,0\n1,52.8\n");
  EXPECT_NEAR(slopes.at(0).second, 0.01, 1e-12);
}

TEST_F(Csv, Chainage) {
  EXPECT_EQ(grade("Chainage;Grade (%)\n0+500;1\nK1+250,5;2\nkm 2 + 000;3\n"),
            (Points{{500, 0.01}, {1250.5, 0.02}, {2000, 0.03}}));
  EXPECT_EQ(grade("km,grade\n1+200,0\n"), (Points{{1200, 0}}));
  EXPECT_EQ(grade("chainage (ft),grade\n12+50,0\n"), (Points{{381, 0}}));
  for (const char* bytes : {"chainage,grade\n12+50,0\n", "chainage (ft),grade\n1+250,0\n"}) {
    EXPECT_THAT(message_of([&] { grade(bytes); }), HasSubstr("is no chainage")) << bytes;
  }
}

TEST_F(Csv, ARefusalListsTheHeadings) {
  for (const char* bytes : {"Counts\nwhen;cars;vans\n5:30;1;2\n", "time;cars;vans\n5:30;1;2\n"}) {
    EXPECT_THAT(message_of([&] { demand(bytes); }), HasSubstr("'cars', 'vans'")) << bytes;
  }
}

TEST_F(Csv, ANameIsNeverGuessed) {
  EXPECT_EQ(name_in("\x93\x8C\x8B\x9E"), "東京");
  EXPECT_THAT(message_of([] { name_in("\xE7\xE0"); }),
              HasSubstr("could be Shift_JIS"));  // çà or 鈞
  EXPECT_THAT(message_of([] { name_in("\x93s"); }),
              HasSubstr("could be Shift_JIS or Windows-1252"));
  EXPECT_THAT(message_of([] { name_in("Köln\n\xFF"); }),
              HasSubstr("s.yaml:14: this line is not UTF-8"));
}

TEST_F(Csv, CountsHoldForTheirInterval) {
  EXPECT_EQ(demand("minute,flow_veh_h,ramp_veh_h\n330,0,900\n335,0,1800\n",
                   {"inflow.flow={file: f.csv, column: Ramp_veh_h, origin: midnight}"}),
            (Points{{0, 0.25}, {300, 0.25}, {300, 0.5}}));
}

TEST_F(Csv, AFlowForEachLaneGivesWayToThatOfTheCarriageway) {
  EXPECT_EQ(demand("time,交通量(台/h/車線),交通量(台/h)\n0,900,1800\n"), (Points{{0, 0.5}}));
}

TEST_F(Csv, ClockTimesRunPastMidnight) {
  EXPECT_EQ(demand("time,flow_veh_s\n22:50,1\n23:50,2\n0:10,3\n", {"time.start=23:00"}),
            (Points{{-600, 1}, {3000, 2}, {4200, 3}}));
  EXPECT_EQ(demand("time,flow_veh_s\n0:00,1\n0:10,2\n", {"time.start=23:30"}),
            (Points{{1800, 1}, {2400, 2}}));
  EXPECT_EQ(demand("time,flow_veh_s\n2024-02-28 05:30,1\n2024-03-01 05:30,2\n"),
            (Points{{0, 1}, {172800, 2}}));
}

TEST_F(Csv, NothingIsMisreadInSilence) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"time;flow_veh_h\n0;1.800\n", "f.csv:2: flow_veh_h: '1.800' could have three decimals"},
      {"time,flow_veh_h\n0,\"1,800\"\n", "could have three decimals"},
      {"time,flow_veh_h\n0,112,5\n", "f.csv:2: the row has 3 cells and the header 2"},
      {"time,flow\n0,1800\n", "needs its unit"},
      {"time,flow_veh_h\n0,\n", "the cell is empty"},
      {"time,flow_veh_h\n0,-5\n", "outside the range"},
      {"time,flow_veh_h\n0,\"5\n", "never closes"},
      {"time,flow_veh_h\n6:00,1\n5:45,1\n", "f.csv:3: time: it goes back"},
      {"time,flow_veh_h\n11/06/2001 5:30,1\n", "date in an unknown order"},
      {"minute,flow_veh_h\n330,1\n335,1\n", "add `origin: midnight`"},
      {"time,flow_veh_h,Flow (veh/min)\n0,1,1\n", "could be the flow column"},
      {"time,a_veh_h,b_veh_h\n0,1,1\n", "no flow column"},
      {"time,speed_km_h\n0,80\n", "does not fit here"},
      {"time,flow_veh_h\n", "no rows"},
      {"0,1800\n", "found no header"},
      {"PK\x03\x04", "save the sheet as CSV"}};
  for (const auto& each : cases) {
    EXPECT_THAT(message_of([&] { demand(each.first); }), HasSubstr(each.second));
  }
  EXPECT_THAT(message_of([] { demand("time,flow_veh_h\n0,NaN\n1,inf\n"); }),
              AllOf(HasSubstr("f.csv:2"), HasSubstr("f.csv:3")));
}

TEST_F(Csv, Profiles) {
  EXPECT_EQ(grade("distance_m,elevation_m\n0,100\n200,104\n600,100\n"),
            (Points{{100, 0.02}, {400, -0.01}}));
  EXPECT_EQ(grade("km;Grade (%)\n0,5;2\n1;-1,5\n"), (Points{{500, 0.02}, {1000, -0.015}}));
  EXPECT_THAT(message_of([] { grade("distance,elevation\n0,100\n1,120\n"); }),
              HasSubstr("the right units"));
  EXPECT_THAT(message_of([] { grade("km,elevation\n465,100\n466,120\n"); }),
              HasSubstr("misses the road"));
  EXPECT_THAT(message_of([] { grade("km,elevation\n1,100\n"); }), HasSubstr("at least two"));
}

TEST_F(Csv, ReplayedSpeedsAreLinear) {
  write("v.csv", "Time (s),Speed (km/h)\n0,36\n10,72\n");
  const Scenario scenario =
      load({"classes.lead={share: 0, following: {model: replay, file: v.csv}}"});
  EXPECT_EQ(scenario.classes[2].variants[0].following.speeds(5), 15);
}

TEST_F(Csv, VehiclesReadBackExactlyWhateverTheirClassIsCalled) {
  const Overrides classes = {R"(classes={car: {share: 1, following: &f {model: idm}},
          truck: &c {share: 0, following: *f}, "=a": *c, "'=a": *c, "1,5": *c, 'say "hi"': *c})"};
  const auto listed = vehicles(
      "1099511627775,'=a,1,400.125,0\n2,''=a,1,300,1\n3,\"1,5\",2,200,2\n4,\"say "
      "\"\"hi\"\"\",2,100,3\n",
      classes);
  ASSERT_EQ(listed.size(), 4);
  for (std::size_t i = 0; i < 4; ++i) EXPECT_EQ(listed[i].vehicle_class, 5 - i);
  EXPECT_EQ(listed[3].id, 1099511627775);
  EXPECT_EQ(listed[3].position, 400.125);
  EXPECT_EQ(vehicles("0,car,1,0.30000000000000004,1e-07\n")[0].position, 0.1 + 0.2);
  EXPECT_TRUE(vehicles("").empty());
}

TEST_F(Csv, VehiclesMustFitTheRoad) {
  const auto fault = [](const std::string& rows, const Overrides& overrides = {}) {
    return message_of([&] { vehicles(rows, overrides); });
  };
  const Overrides drop = {"road.sections.0={from: 1 km, to: 2 km, lanes: 1}"};
  EXPECT_EQ(fault("1,car,1,88,0\n2,truck,1,100,0\n3,truck,2,100,0\n"), "");
  EXPECT_EQ(fault("1,car,0,2100,0\n", {"road.on_ramps.a={at: 2 km, inflow: {flow: 0 veh/h}}"}), "");
  EXPECT_EQ(fault("1,car,1,999,0\n2,car,1,1001,0\n", drop), "");
  EXPECT_THAT(fault("1,car,2,999,0\n2,car,1,1001,0\n", drop), HasSubstr("overlaps"));
  EXPECT_THAT(fault("1,car,1,89,0\n2,truck,1,100,0\n"),
              HasSubstr("v.csv:2: position_m: vehicle 1 overlaps vehicle 2 of line 3 by 1.000 m"));
  EXPECT_THAT(fault("1,car,1,9999,0\n2,car,1,1,0\n", {"road.boundary=ring"}),
              HasSubstr("overlaps"));
  EXPECT_THAT(fault("1,car,2,1500,0\n", drop), HasSubstr("there is no lane 2 at 1.5 km"));
  EXPECT_THAT(fault("1,car,0,100,0\n"), HasSubstr("no ramp merges"));
  EXPECT_THAT(fault("1,car,1,10000,0\n"), HasSubstr("has left it"));
  EXPECT_THAT(fault("1,car,1,10,101\n"), HasSubstr("outside the range"));
  EXPECT_THAT(fault("1,cat,1,10,0\n"), HasSubstr("did you mean 'car'?"));
  EXPECT_THAT(fault("7,car,1,10,0\n7,car,2,10,0\n"), HasSubstr("7 is also the id on line 2"));
  EXPECT_THAT(fault("1099511627776,car,1,10,0\n"), HasSubstr("2^40"));
}

}  // namespace
}  // namespace kilopost

# What both readers of text must make of it: src/text (unit/text/cases_test.cpp) and kilopost.text
# (postprocess/test_text.py). The values follow from the definitions of the encodings, units and
# calendar. `refused` stands where a reader must give no value.

# Bytes in hexadecimal, and their text.
encodings:
  - [4bc3b66c6e, Köln]                                # UTF-8
  - [efbbbf4bc3b66c6e, Köln]                          # with a byte-order mark
  - [efbbbfefbbbf61, a]                               # saved twice
  - [fffe4b00f6006c006e00, Köln]                      # UTF-16
  - [feff004b00f6006c006e, Köln]
  - [4b00f6006c006e00, Köln]                          # without a mark
  - [004b00f6006c006e, Köln]
  - [fffe42d8b7df, 𠮷]                                # a surrogate pair
  - [fffe00004b000000f6000000, Kö]                    # UTF-32
  - [0000feff0000004b000000f6, Kö]
  - [4bf66c6e, Köln]                                  # Windows-1252
  # These are valid in both code pages.
  - [53747261df65, Straße]
  - [50e9616765, Péage]
  - [4752d6df45, GRÖßE]
  - [35206d2f73b2, 5 m/s²]
  - [4b696e679273, King’s]
  - [938c8b9e, 東京]
  - [8ed4, 車]
  - [c4d7afb8, ﾄﾗｯｸ]
  - [cadebd, ﾊﾞｽ]                                     # whose last two bytes are valid UTF-8
  - [b6b0, ｶｰ]
  - [8e9e8d8f, 時刻]                                  # Shift_JIS only
  - [610d0a620d630a, "a\nb\nc\n"]
  - [611a1a, a]                                       # the end-of-file mark of DOS
  - [504b0304, refused]                               # a workbook
  - [d0cf11e0, refused]
  - [fffe4b00f6, refused]                             # half a character
  - [efbbbf4bf66c6e, refused]                         # marked as UTF-8, and not so
  - [8120, refused]                                   # in no code page

# A number, its value where the decimal mark is a point, and where it is a comma. With no mark
# named, one value counts; of two, `1.234` has a decimal point and `1,234` is refused.
numbers:
  - ["12", 12, 12]
  - ["+12", 12, 12]
  - ["−12", -12, -12]
  - ["１２．５", 12.5, refused]
  - ["12.", 12, refused]
  - [".5", 0.5, refused]
  - [",5", refused, 0.5]
  - ["-1,5", refused, -1.5]
  - ["–1.5", -1.5, refused]
  - ["1,234", 1234, 1.234]
  - ["1.234", 1.234, 1234]
  - ["0,234", refused, 0.234]
  - ["1234,567", refused, 1234.567]
  - ["1,234,567", 1234567, refused]
  - ["1.234.567", refused, 1234567]
  - ["1,234.5", 1234.5, refused]
  - ["1.234,5", refused, 1234.5]
  - ["1 234", 1234, 1234]
  - ["1\u202F234,5", refused, 1234.5]
  - ["1\u2007234", 1234, 1234]
  - ["1’234.5", 1234.5, refused]
  - ["\u200B7\u3000", 7, 7]
  - ["2.5E+1", 25, refused]
  - ["25e-1", 2.5, 2.5]
  - ["1,200E+03", refused, 1200]
  - ["", refused, refused]
  - [".", refused, refused]
  - ["--1", refused, refused]
  - ["1e", refused, refused]
  - ["1e999", refused, refused]
  - ["1.2.3", refused, refused]
  - ["1,23,456", refused, refused]
  - ["1 2", refused, refused]
  - ["1.234 567", refused, refused]
  - ["1_000", refused, refused]
  - ["0x10", refused, refused]
  - ["NaN", refused, refused]
  - ["inf", refused, refused]

# Under each dimension: a value in SI to the last bit, what else it counts, and ways to write it.
# A mile is 1609.344 m and a foot 0.3048 m.
quantities:
  fraction:
    - [0.02, si, [2 %, ２％, 2 percent, 20 ‰]]
  length:
    - [469880, si, [469.88 km, "469,88 kp", 469 880 m, 469.88㎞, 469.88 Kilometers, 469.88キロ]]
    - [0.07, si, [7 cm, 70mm, 0.07 メートル]]
    - [1609.344, si, [1 mile, 5280 ft, 5280 feet]]
    - [3, cells, [3 cells]]
    - [refused, si, [m, 5 yards, 5 m 3, 1e308 km, "1,500 m"]]
  duration:
    - [5400, si, [1.5 h, 90 minutes, 90 min., 90分, 1.5時間, "1:30:00", 5400 s, 0.0625 d]]
    - [0.1, si, [100 ms, 100 msec]]
  speed:
    - [25, si, [90 km/h, 90km/h, 90 KPH, ９０　ｋｍ／ｈ, "90\u00A0kmh", 90 km per hour, 90 km_h]]
    - [25, si, [+2.5e1 m/s, 25 ㎧, 25 m·s⁻¹, 25 mps]]
    - [26.8224, si, [60 mph]]
    - [3.048, si, [10 ft/s]]
    - [5, cells, [5 cells/step]]
  acceleration:
    - [-1.5, si, [-1.5 m/s2, "−1,5 m/s^2", -1.5 m/s², -1.5 m s⁻², -1.5 ㎨, -5.4 km/h/s]]
    - [3.048, si, [10 ft/s2]]
  per_second:
    - [0.5, si, [0.5 /s, 0.5 1/s, 0.5 Hz, 30/min]]
  per_second2:
    - [0.25, si, [0.25 /s2, 0.25 s^-2]]
  power:
    - [10, si, [10 W/kg, 10 kW/t]]
  wattage:
    - [1500, si, [1500 W, 1.5 kW]]
  mass:
    - [2000, si, [2000 kg, 2 t]]
    - [45.359237, si, [100 lb]]
  area:
    - [0.75, si, [0.75 m2, 0.75 m²]]
  flow:
    - [0.5, si, [1800 veh/h, 1800 vehicles per hour, 1800台/時, 1800 Kfz/h, 1800 vph]]
    - [0.5, si, [0.5 veh/s, 30 veh/min, 150 veh/5min, 450台/15分, 43200 veh/day]]
    - [0.5, si, [150 Veh/5 Minutes, 450 vehicles per 15 minutes]]
    - [0.5, per_lane, [1800 veh/h/lane, 1800 vphpl, 1800台/h/車線, 0.5 veh/s/lane, 30 veh/min/lane]]
  density:
    - [0.02, si, [20 veh/km, 0.02 veh/m, 32.18688 veh/mi]]
    - [0.02, per_lane, [20 veh/km/lane, 20台/km/車線, 0.02 veh/m/lane, 32.18688 veh/mi/lane]]
    - [0.3, per_cell, [0.3 veh/cell]]

# Seconds after midnight, and ways to write them.
clock_times:
  - [23400, ["6:30", "06:30:00", "6:30 AM", "6:30a.m.", "６：３０", 6時30分, "午前6:30", "6:30分"]]
  - [66600, ["18:30", "6:30 pm", "6:30 P.M.", "6:30 p.m", "6:30 pm.", 午後6時30分, 6時30分 pm]]
  - [66600, ["午後6:30 pm"]]
  - [21600, [6時, 6時台, 午前6時, 午前 6]]
  - [21900, ["6:05", "6:5", 6時5分]]
  - [23415.5, ["6:30:15.5", "6:30:15,5", "06:30:15.500", 6時30分15.5秒]]
  - [1800, ["0:30", "12:30 am"]]
  - [45000, ["12:30 pm", "午後0:30"]]
  - [91800, ["25:30"]]
  - [refused, ["6:60", "6:30:60", "6:30:", "-6:30", "6.5:30", "6:305", "6:3015", "1:00:00:00"]]
  - [refused, ["13:30 pm", "午前6:30 pm", 6 pm, "6.30", "630", 6時間, 6時30秒, "6:30:1e1", ""]]

# The second at which a period starts, and ways to write it.
periods:
  - [21600, ["6:00-6:30", "6:00 – 6:30", "6:00～6:30", "6:00〜6:30", 6時~7時, "6:00 am-6:30 am"]]
  - [63000, ["5:30-6:00 pm", "5:30-6:00 p.m.", "5:30 pm-6:00", "5:30-午後6:00", "17:30-6:00 pm"]]
  - [42900, ["11:55-12:00 pm", "11:55 am-12:00"]]
  - [86100, ["23:55-0:00", "11:55-12:00 am"]]
  - [refused, ["6:00", "6:00-", "6-7", "6:00-6:60", "6:00-6:30-7:00"]]

# Two times with their dates, and the seconds from the first to the second.
dates:
  - ["2024-02-28 6:00", "2024-03-01T06:30", 174600]   # a leap year
  - ["2023/2/28 6:00", "2023/3/1 6:00", 86400]
  - ["2100.02.28 6:00", "2100.03.01 6:00", 86400]     # not one
  - ["2001年12月31日 23:55", "2002年1月1日0:00", 300]
  - ["2001/6/30 23:00", "2001/7/1", 3600]             # Excel leaves midnight out
  - ["1900/1/0 23:50", "1900/1/1 0:10", 1200]         # and counts hours past 24 like this
  - ["2023-02-28 6:00", "2023-02-29 6:00", refused]
  - ["2024-12-01 6:00", "2024-13-01 6:00", refused]
  - ["01/02/2024 6:00", "02/02/2024 6:00", refused]   # a day or a month later

# A cell of Kilopost's tables, and the name that it holds.
names:
  - ["'=a", "=a"]
  - ["'－1", "－1"]
  - ["''a", "'a"]
  - ["'a", "'a"]
  - ["'", "'"]

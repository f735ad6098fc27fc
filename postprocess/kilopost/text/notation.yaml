# How units, characters and encodings are written. The Python package loads this file, and the
# simulator's build embeds it (src/text/notation.cpp).

# In SI, a number x is x 10^exponent * times / over, with the exponent applied to the digits, so
# that 469.88 km is exactly 469880 m. A `basis` says what else it counts.
# Spellings are in lower case, between spaces, and the first is the one to print. A dimension's SI
# unit comes first. Only the `common` ones choose a loop file's column over another.
# A mile is 1609.344 m and a foot 0.3048 m.
units:
  fraction:
    - {common: "% percent pct", exponent: -2}
    - {rare: ‰ permille, exponent: -3}
  length:
    - {common: m metres meters, rare: metre meter メートル}
    - {common: km kp kilometres kilometers ㎞, rare: kilometre kilometer キロ, exponent: 3}
    - {rare: cm, exponent: -2}
    - {rare: mm, exponent: -3}
    - {common: mi mile miles, exponent: -3, times: 1609344}
    - {common: ft, rare: foot feet, exponent: -4, times: 3048}
    - {common: cells cell, basis: cells}
  duration:
    - {common: s sec secs second seconds 秒}
    - {rare: ms msec, exponent: -3}
    - {common: min mins minute minutes 分, times: 60}
    - {common: h hr hrs hour hours 時間, times: 3600}
    - {rare: d day days 日, times: 86400}
  speed:
    - {common: m/s ㎧, rare: mps m/sec ms-1}
    - {common: km/h kph kmh km/hr km/hour km/時 ㎞/h, rare: kmph kmh-1, exponent: 3, over: 3600}
    - {common: mph mi/h, exponent: -5, times: 44704}
    - {rare: ft/s, exponent: -4, times: 3048}
    - {common: cells/step cell/step, basis: cells}
  acceleration:
    - {common: m/s2 ㎨, rare: m/s/s m/sec2 mps2 ms-2}
    - {rare: km/h/s, exponent: 3, over: 3600}
    - {rare: ft/s2, exponent: -4, times: 3048}
  per_second:
    - {common: /s 1/s, rare: s-1 hz}
    - {common: /min 1/min, over: 60}
  per_second2:
    - {common: /s2 1/s2, rare: s-2}
  power:
    - {common: w/kg kw/t}
  wattage:
    - {rare: w}
    - {rare: kw, exponent: 3}
  mass:
    - {rare: kg}
    - {rare: t tonne tonnes, exponent: 3}
    - {rare: lb lbs, exponent: -8, times: 45359237}
  area:
    - {rare: m2 ㎡}
  flow:
    - {common: veh/s}
    - {common: veh/min kfz/min 台/分, over: 60}
    - {common: veh/5min 台/5分, rare: veh/5minutes veh/5_min veh/5_minutes, over: 300}
    - {common: veh/15min 台/15分, rare: veh/15minutes veh/15_min veh/15_minutes, over: 900}
    - common: veh/h vph veh/hr veh/hour vehicles/h vehicles/hour kfz/h 台/h 台/時 台/時間
      rare: vehh
      over: 3600
    - {rare: veh/day veh/d 台/日, over: 86400}
    - {rare: veh/s/lane, basis: per_lane}
    - {rare: veh/min/lane, over: 60, basis: per_lane}
    - common: veh/h/lane vphpl 台/時/車線
      rare: veh/hr/lane veh/hour/lane veh/h/ln veh/lane/h
      over: 3600
      basis: per_lane
  density:
    - {common: veh/m}
    - {common: veh/km, exponent: -3}
    - {common: veh/mi veh/mile, exponent: 3, over: 1609344}
    - {rare: veh/m/lane, basis: per_lane}
    - {common: veh/km/lane, rare: veh/km/ln veh/lane/km, exponent: -3, basis: per_lane}
    - {common: veh/mi/lane veh/mile/lane, exponent: 3, over: 1609344, basis: per_lane}
    - {common: veh/cell, basis: per_cell}

# Replaced in this order, the punctuation and then the words, before a spelling is looked up.
unit_punctuation: {_: /, " per ": /, /per/: /, " ": "", ^: "", "*": "", ·: "", .: ""}
unit_words: {vehicles: veh, vehicle: veh, vehs: veh, kfz: veh, 台: veh, 車線: lane}

# The characters that read as an ASCII one.
ascii_for:
  " ": ["\u00A0", "\u2000", "\u2001", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006", "\u2007",
        "\u2008", "\u2009", "\u200A", "\u202F", "\u3000"]
  "-": ["\u2010", "\u2011", "\u2012", "\u2013", "\u207B", "\u2212"]
  "'": ["\u2019"]
  "1": [¹]
  "2": [²]
full_width: {first: 0xFF01, last: 0xFF5E, first_ascii: 0x21}
# Trimmed from the ends of a text, as is whatever reads as a space.
blanks: [" ", "\t", "\r", "\n", "\u200B"]

# Between the ends of a period: 6:00-6:30.
span_dashes: ["-", "~", "\u301C"]

# A row that has one of these words in place of its time or distance sums up the others. A Japanese
# one counts at the end of a word too.
summary_words: [total, totals, subtotal, sum, average, avg, mean, minimum, maximum,
                summe, gesamt, mittel, mittelwert, durchschnitt, totaal, 計, 平均, 最大, 最小]

# What a spreadsheet takes for the start of a formula, Japanese Excel in full width too, and the
# apostrophe that keeps it from doing so.
formula_signs: ["=", "+", "-", "@", "'", ＝, ＋, －, ＠]

# The first that fits counts.
byte_order_marks:
  UTF-32LE: [0xFF, 0xFE, 0x00, 0x00]
  UTF-32BE: [0x00, 0x00, 0xFE, 0xFF]
  UTF-16LE: [0xFF, 0xFE]
  UTF-16BE: [0xFE, 0xFF]
  UTF-8: [0xEF, 0xBB, 0xBF]
# The first bytes of files that are no text.
workbook_marks:
  xlsx: [0x50, 0x4B, 0x03, 0x04]
  xls: [0xD0, 0xCF, 0x11, 0xE0]

"""The 10-job results that Çelen (2009) publishes for processing times in [1, 35]."""

from support.plants import plants

TIMES = (3, 5, 10, 11, 19, 21, 31, 31, 34, 34)
NEAR, FAR = (24, 25, 28), (34, 35, 38)
# variant, capacity, distances, lower bound, heuristics
_ROWS = [
    ("last-partial", 2, NEAR, 1440, {"lph1": 1440, "lph2": 1440}),
    ("last-partial", 4, NEAR, 914, {"lph1": 1070, "lph2": 1070}),
    ("last-partial", 6, NEAR, 1122, {"lph1": 1178, "lph2": 1178}),
    ("last-partial", 8, NEAR, 1646, {"lph1": 1650, "lph2": 1650}),
    ("full-load", 2, NEAR, 1440, {"fth1": 1440, "fth2": 1440}),
    ("full-load", 4, NEAR, 864, {"fth1": 1034, "fth2": 1034}),
    ("full-load", 6, NEAR, 722, {"fth1": 1178, "fth2": 1178}),
    ("full-load", 8, NEAR, 1240, {"fth1": 1650, "fth2": 1650}),
    ("no-wait", 2, NEAR, 1440, {"nwh1": 1440, "nwh2": 1440}),
    ("no-wait", 4, NEAR, 960, {"nwh1": 1064, "nwh2": 1064}),
    ("no-wait", 6, NEAR, 864, {"nwh1": 1064, "nwh2": 1064}),
    ("no-wait", 8, NEAR, 864, {"nwh1": 1064, "nwh2": 1064}),
    ("general", 2, NEAR, 1440, {"gh": 1440}),
    ("general", 4, NEAR, 864, {"gh": 977}),
    ("general", 6, NEAR, 672, {"gh": 977}),
    ("general", 8, NEAR, 576, {"gh": 977}),
    ("last-partial", 2, FAR, 2040, {"lph1": 2040, "lph2": 2040}),
    ("last-partial", 4, FAR, 1224, {"lph1": 1236, "lph2": 1236}),
    ("last-partial", 6, FAR, 1302, {"lph1": 1310, "lph2": 1310}),
    ("last-partial", 8, FAR, 1786, {"lph1": 1786, "lph2": 1786}),
    ("full-load", 2, FAR, 2040, {"fth1": 2040, "fth2": 2040}),
    ("full-load", 4, FAR, 1224, {"fth1": 1236, "fth2": 1236}),
    ("full-load", 6, FAR, 952, {"fth1": 1310, "fth2": 1310}),
    ("full-load", 8, FAR, 1320, {"fth1": 1786, "fth2": 1768}),
    ("no-wait", 2, FAR, 2040, {"nwh1": 2040, "nwh2": 2040}),
    ("no-wait", 4, FAR, 1224, {"nwh1": 1236, "nwh2": 1236}),
    ("no-wait", 6, FAR, 1088, {"nwh1": 1236, "nwh2": 1236}),
    ("no-wait", 8, FAR, 1088, {"nwh1": 1236, "nwh2": 1236}),
    ("general", 2, FAR, 2040, {"gh": 2040}),
    ("general", 4, FAR, 1224, {"gh": 1236}),
    ("general", 6, FAR, 952, {"gh": 1236}),
    ("general", 8, FAR, 816, {"gh": 1236}),
]
PUBLISHED = [(plants(TIMES, distances, capacity, variant), *values) for variant, capacity, distances, *values in _ROWS]

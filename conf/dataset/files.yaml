# Your own recordings. Every option but the root overrides a guess.
_target_: harlab.datasets.files.Files
root: null            # a file, a folder or a zip
name: null            # in tables, reports and MLflow; by default the root's name
layout: null          # what the levels of a path are, such as subject/label
protocol: null        # a lab protocol in YAML; by default protocol.yaml in the root
position: null        # where the sensor was worn
columns: null         # such as {acc: [ax, ay, az], wrist_gyro: [5, 6, 7]}
time_column: null     # a name, a number from 1, or none
label_column: null
subject_column: null
sources: null         # what a column of sensors or devices holds, such as {0: acc, 1: gyro, A3F2: wrist}
rate_hz: null
time_unit: null       # s, ms, us, ns, min or day
date_order: null      # dmy, mdy or ymd
time_zone: null       # such as Europe/Berlin
label_tier: null      # of an ELAN file
label_clock: null     # a label file counts on the file's clock (file), or from its start (start)
acc_unit: null        # g, m/s2, mg, or the counts per g
acc_zero: null        # the count that means 0 g
acc_sign: null        # -1 for iOS's sign, 1 for as it is written
gyro_unit: null       # rad/s or deg/s
mag_unit: null        # uT, gauss, mgauss, nT or T
pressure_unit: null   # hPa, kPa or Pa
encoding: null
delimiter: null       # comma, semicolon, tab, space or any sign
decimal: null
max_gap_s: 0.25       # a longer pause, of at least 2.5 samples, splits the recording

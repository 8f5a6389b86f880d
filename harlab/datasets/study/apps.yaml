# What is known of the files that apps and devices write. apps.py reads it.
#
# An entry applies if all of its conditions hold. Each is a regular expression, in any letter case:
#   header   is searched for in the names of the columns, one name a line
#   banner   in the lines above the table, and in the app's Metadata.csv
#   file     in the file's name
#   beside   in the names of the files that were recorded with it
#   unless   must not be in the banner
# It may then give:
#   keys     values for the description, for the `reason`. The first entry that gives a key wins. Their `basis` is
#            "stated" unless it says otherwise
#   columns  the app's names for columns, and the usual words for them
#   refusal  why harlab cannot use the file
exports:
  - app: An app that says that it runs on iOS
    banner: '^\W*(platform|os|operating system)\W+(i|ipad|watch)os\b'
    unless: '^\W*standardi[sz]ation\W+true'  # Sensor Logger then writes what Android would
    keys: {acc_sign: -1}
    reason: its metadata says that it is from iOS

  - app: An app that names another system
    banner: '^\W*(platform|os|operating system)\W+\w'
    keys: {acc_sign: 1}
    reason: by its metadata

  - app: Core Motion, as SensorLog and others write it
    header: '^(motion)?user.?acceleration|^accelerometer.?acceleration'
    keys: {acc_sign: -1}
    basis: inferred
    reason: its columns have the names of iOS's Core Motion

  - app: SensorLog
    header: '^activity ?\(txt\)$'
    columns: {'^activity ?\(txt\)$': what iOS thinks}  # what the wearer chose is label(N)

  - app: Sensor Logger on an Apple Watch or AirPods
    header: '(?s)\A(?=.*^seconds_elapsed$)(?=.*^gravityX$)(?=.*^accelerationX$)'
    columns: {'^acceleration([xyz])$': 'linear acceleration \1'}
    keys: {acc_sign: -1}
    basis: inferred
    reason: its columns are those that Sensor Logger writes for Apple's watch and headphones

  - app: Sensor Logger on AirPods, whose gravity is in m/s2
    header: '(?s)\A(?=.*^seconds_elapsed$)(?=.*^gravityX$)(?=.*^accelerationX$)'
    file: '^headphone'
    unless: '^\W*standardi[sz]ation\W+true'
    keys: {acc_unit: {linear_acc: g}}
    reason: as Sensor Logger writes it for headphones

  - app: Sensor Logger on Android
    header: '\A(?=time\nseconds_elapsed\n)(.*\n){2}([xyz]\n?){3}\Z'
    beside: total
    keys: {acc_sign: 1}
    basis: inferred
    reason: only Android writes TotalAcceleration

  - app: Sensor Logger without its metadata
    header: '\A(?=time\nseconds_elapsed\n)(.*\n){2}([xyz]\n?){3}\Z'
    keys: {acc_sign: 1}
    basis: guessed
    reason: without its Metadata.csv, the phone is not known. For an iPhone, set dataset.acc_sign=-1

  - app: An app with names like Core Motion's
    header: 'user.?acc'
    keys: {acc_sign: 1}
    basis: guessed
    reason: its columns' names are like an iPhone's. If it is from one, set dataset.acc_sign=-1

  - app: Xsens
    header: '^SampleTimeFine$'
    keys: {time_unit: [us, 100us]}  # the first that gives 1000 Hz at most
    basis: inferred
    reason: an Xsens DOT counts µs, and other Xsens devices 100 µs

  - app: Empatica E4
    banner: '^the first rows hold the start and the rate$'
    keys: {acc_unit: 64}
    basis: inferred
    reason: its first rows are those of Empatica's ACC.csv, which counts in 1/64 g

  - app: WitMotion
    header: '^(As[xyz] ?\((°|deg)/s\)|H[xyz] ?\(uT\))$'
    columns: {'^As([xyz])\b': 'gyro \1', '^H([xyz])\b': 'mag \1'}

  - app: ActiLife's counts, by their banner
    banner: '^epoch period\D*(?!00:00:00)\d\d:\d\d:\d\d'
    refusal: &counts >-
      it holds ActiGraph's activity counts for each epoch, and no acceleration. In ActiLife, export the raw data as CSV,
      or give harlab the .gt3x file

  - app: ActiLife's counts, by their columns
    header: '(?s)^axis ?1\naxis ?2\naxis ?3\n.*^(steps|vector magnitude|vm|inclinometer.*)$'
    refusal: *counts

  - app: harlab's own intervals, under a name that does not say "labels"
    header: '\Astart_s\nend_s\n(.*\n)*label$'
    refusal: it holds labelled intervals, and no samples. To use them as labels, name it as in walk1.labels.csv

# An app's words in the names of files, and the usual words for them.
file_names:
  '_accm$': _acc  # Sensor Kinetics
  '_grvm$': _gravity
  '_gyrm$': _gyro
  '_magm$': _mag
  '_lacm$': _linear_acc
  '_rotm$': _orientation
  '^project-\d+-at-.*': '\g<0> labels'  # Label Studio

# Files that only stand for the data, by their first bytes.
stand_ins:
  '^version https://git-lfs': it is a Git LFS pointer, and the data itself was never downloaded. Run "git lfs pull"
  '^(\.\./)*(\.git)?/annex/objects/': it is a git-annex pointer, and the data itself was never downloaded. Run "git annex get"
  '^\s*<(!doctype html|html)': it is a web page, as a download that failed leaves. Download the file again

# Formats that harlab does not read, by their extensions.
formats:
  .agd: ActiGraph's activity counts for each epoch. Give harlab the .gt3x file instead
  .dvc: a DVC pointer. Run "dvc pull"
  .7z .rar .tar .tgz .bz2 .xz: an archive that is no zip. Unpack it
  .h5 .hdf5 .hdf: an HDF5 file. Read it with pandas or h5py, and use harlab.from_frame
  .npy .npz: NumPy's arrays. Make a DataFrame of them, and use harlab.from_frame
  .pkl .pickle: a Python pickle, which runs code when it is opened. If you trust it, load it and use harlab.from_frame
  .feather .arrow .arff .rds .rdata .sav .dta: a table that pandas or a library beside it reads. Use harlab.from_frame
  .db .sqlite .sqlite3: a database. Query it with pandas, and use harlab.from_frame
  .edf .bdf .c3d .fit .mtb .mvnx .datx .bag .mcap: a device's own format. Export it as CSV, or use harlab.from_frame

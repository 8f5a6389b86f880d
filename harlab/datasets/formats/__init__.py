"""From bytes to tables: folders and archives, text, label files, lab protocols and MATLAB files."""

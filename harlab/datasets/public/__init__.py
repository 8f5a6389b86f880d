"""One module per public data set: its reader, credit, terms, address and checksum."""

"""Tables of text, as devices, spreadsheets and people write them."""

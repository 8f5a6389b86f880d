"""From files to recordings: `formats` reads bytes, `study` makes sense of them, and `public` knows the public sets."""

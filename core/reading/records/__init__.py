"""Which columns give a crash its date, id, severity and count."""

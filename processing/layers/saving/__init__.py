"""Each kind of place that an output can go to, written so that nothing earlier is at risk.

A failure here is an `OSError`, which `outputs` turns into a message.
"""

"""MEI, which is also the form that Humdrum and ABC are brought into."""

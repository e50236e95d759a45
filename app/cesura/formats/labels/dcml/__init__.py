"""The harmony labels and tables of the Digital and Cognitive Musicology Lab (DCML) at EPFL."""

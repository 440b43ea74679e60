"""Maps: vector and raster formats, coordinate systems, and what each layer stands for."""

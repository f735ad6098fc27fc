"""What the ready-made drivers carry at junctions, against what real motorways carry."""

"""What meshes and models are made of, without plots or files of results."""

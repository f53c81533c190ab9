"""The build dialog. It gathers settings and shows results; core does all the computing."""

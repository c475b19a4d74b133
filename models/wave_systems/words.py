"""The keys of the results, as people read them. Nothing heavy is imported."""

KIND_NAMES = {
    "main_swell": "One swell",
    "two_swells": "Two swells",
    "swell_and_wind_sea": "Swell, wind sea",
    "two_swells_and_wind_sea": "Two swells, wind sea",
    "wind_sea": "Wind sea alone",
}
ROLE_NAMES = {"main_swell": "Main swell", "secondary_swell": "Secondary swell", "wind_sea": "Wind sea"}
STEP_NAMES = {"records": "Records", "binned": "Binned", "h1": "H1", "h2": "H2"}
EFFECT_NAMES = {
    "assembly": "Assembly",
    "binning": "Binning",
    "bin_means": "Bin means",
    "bin_centres": "Bin centres",
    "h1": "H1",
    "h2": "H2",
}
EFFECTS_EXPLAINED = (
    "Each factor is one step's own: assembly over the records, the three ways to bin over the assembled "
    "records, and H1 and H2 over the binned ones. H1 takes the systems as independent throughout, H2 within "
    "each kind of sea."
)
HIGHEST_NAMES = {"highest_third": "Highest third", "highest_tenth": "Highest tenth"}
HIGHEST_EXPLAINED = (
    "Of the wave damage, the share that is done in the highest third and tenth of the sea states, by Hs."
)
HEADINGS_EXPLAINED = {
    "fixed": "fixed",
    "weathervaning": "each record's own; systems are binned and combined by their direction off the bow",
}

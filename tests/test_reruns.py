"""A change reruns all that depends on it and nothing else, and ends as a clean run does."""

import shutil

import pytest

from checkout import SMALL

pytestmark = pytest.mark.workflow

PLOTS = {"plot_fig1", "plot_fig2", "plot_fig3", "plot_curves", "conclude"}
SUMMARIES = {"summarise", "compute_curves", "write_macros", "list_claims"}
SUMMARIES |= PLOTS - {"plot_fig1", "plot_fig2"}
HISTOGRAM = {"tally_shard", *SUMMARIES}
COEFFICIENTS = {"compute_coefficients", "check_coefficients", "filter_sets", *HISTOGRAM}
SAMPLING = {"sample_rates", *COEFFICIENTS}


def test_nothing_and_a_comment_rerun_nothing(checkout):
    assert not checkout.run()
    checkout.edit("config/config.yaml", "{", "# A comment.\n{")
    checkout.edit("config/graphs/stand-in.yaml", "exit: 7", "exit: 7  # where it ends")
    assert not checkout.run()
    checkout.run("--dry-run", "--config", "threshold=1.2")
    shutil.rmtree(checkout.folder / ".snakemake")
    assert not checkout.run()


@pytest.mark.parametrize(
    "change, expected",
    [
        ({"style": {"dpi": 50, "exit_colour": "#000080"}}, PLOTS),
        ({"threshold": 1.1, "bin_width": 0.1}, HISTOGRAM),
        ({"alpha": 20}, COEFFICIENTS),
        ({"seed": 2}, SAMPLING),
        ({"exponent_range": [-6, 6]}, SAMPLING),
        ({"samples": 40_000}, HISTOGRAM),
    ],
    ids=["style", "bins", "alpha", "seed", "range", "fewer samples"],
)
def test_a_change_of_config(checkout, change, expected):
    checkout.configure(**change)
    assert set(checkout.run()) == expected
    checkout.assert_equals_a_clean_run()


def test_more_samples_rerun_only_the_new_shards(checkout):
    checkout.configure(samples=3 * SMALL["shard_size"])
    ran = checkout.run()
    assert set(ran) == SAMPLING - {"check_coefficients"}
    assert ran["sample_rates"] == ran["compute_coefficients"] == ran["filter_sets"] == 2
    checkout.assert_equals_a_clean_run()


def test_a_change_of_wing_reruns_its_own_chain(checkout):
    checkout.edit("config/graphs/stand-in.yaml", "  - [2, 3]\n", "")
    assert set(checkout.run()) == {"build_wing", "enumerate_trees", *SAMPLING}
    checkout.assert_equals_a_clean_run()


def test_a_change_of_module_reruns_the_rules_that_import_it(checkout):
    checkout.edit("src/arboreal/plots/drawing.py", "GAP = 1.7", "GAP = 2.5")
    assert set(checkout.run()) == PLOTS - {"plot_curves"}
    checkout.edit(
        "src/arboreal/numerics/kernels/minima.py", "import numpy", "# Edited.\nimport numpy"
    )
    assert set(checkout.run()) == {"filter_sets", "check_theory", *HISTOGRAM}
    checkout.assert_equals_a_clean_run()


def test_nothing_is_stale_without_snakemakes_records(checkout, finished):
    for threshold in (1.2, 1.4):
        shutil.rmtree(checkout.folder / ".snakemake")
        checkout.configure(threshold=threshold)
        assert set(checkout.run()) == HISTOGRAM
        assert checkout.read("summary.json")["threshold"] == threshold
    assert checkout.products() == finished.products()


def test_dropped_intermediates_are_remade_when_what_they_rest_on_changes(checkout):
    checkout.configure(keep_intermediates=False, seed=5)
    checkout.run()
    checkout.edit("config/graphs/stand-in.yaml", "exit: 7", "exit: 4")
    assert checkout.run()["sample_rates"] == 2
    checkout.assert_equals_a_clean_run()

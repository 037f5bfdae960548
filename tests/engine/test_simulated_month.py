from benchmarks.month import factory as month
from benchmarks.month.methods import METHODS


def test_a_simulated_month_makes_every_beam_and_its_scrap_again():
    book = month.arrivals(seed=0, load=0.2)
    factory = month.Factory(book, seed=0, scrap_share=0.01)
    tally = factory.play(METHODS["first fit"], time_limit=1)

    ordered_mm = sum(each.length_mm * each.quantity for new in book for each in new.demands)
    assert ordered_mm < tally.beams_mm < 1.05 * ordered_mm
    assert tally.on_time <= tally.orders == len(book) <= tally.open_days

from domain.rounding import rounded_down, rounded_up


def test_a_figure_just_past_a_step_goes_the_safe_way():
    assert (rounded_down(14.99999), rounded_up(15.00001), rounded_up(18.121, 2)) == (14.9, 15.1, 18.13)


def test_the_noise_of_a_float_tips_no_step():
    assert (rounded_up(0.1 + 0.2), rounded_down(0.7 + 0.1), rounded_down(4.35, 2)) == (0.3, 0.8, 4.35)

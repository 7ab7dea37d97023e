"""The built VST3 in pedalboard."""

import re

import numpy as np
import pedalboard
import pytest
from sound import HOLD_S, NOTE, RATE_HZ, VELOCITY, assert_same, seconds_to_hold

# VST3 carries MIDI controllers as 2,080 hidden parameters, and pedalboard would spend most of a
# minute probing them.
pedalboard._pedalboard.PARAMETER_NAME_REGEXES_TO_IGNORE.add(re.compile(r"MIDI Ch\. "))

CALL = [([0x90, NOTE, VELOCITY], 0.0), ([0x80, NOTE, 0], HOLD_S)]


@pytest.fixture
def plugin(bundle):
    return pedalboard.load_plugin(bundle)


def play(plugin, messages, seconds, block_frames=512):
    messages = [(bytes(message), time_s) for message, time_s in messages]
    return plugin(messages, duration=seconds, sample_rate=RATE_HZ, buffer_size=block_frames)


def test_it_is_an_instrument_named_maemi(plugin):
    assert plugin.name == "Maemi"
    assert plugin.is_instrument


def test_it_gives_the_commands_samples_on_every_bounce(plugin, command):
    expected = command()
    for block_frames in (512, 61, 8192):
        assert_same(play(plugin, CALL, seconds_to_hold(expected), block_frames), expected)


def test_state_brings_back_the_sound(bundle, plugin, command):
    plugin.call_mode = "manual"
    plugin.sustain = 100
    expected = command("--set", "call=manual", "--set", "sustain=100%")

    restored = pedalboard.load_plugin(bundle)
    restored.raw_state = plugin.raw_state

    assert restored.call_mode == "manual"
    assert_same(play(restored, CALL, seconds_to_hold(expected)), expected)


def test_a_controller_fires_like_its_keyswitch(plugin):
    plugin.call_mode = "manual"
    # pedalboard moves a controller to the start of its block, so this one lies there.
    held, by_keyswitch, by_controller = (
        play(plugin, [CALL[0], *trigger], 1.5, block_frames=500)
        for trigger in ([], [([0x90, 26, 100], 0.75)], [([0xB0, 81, 127], 0.75)])
    )
    assert not np.array_equal(by_keyswitch, held)
    assert_same(by_controller, by_keyswitch)


def test_a_change_after_a_render_is_in_the_state(bundle, plugin):
    play(plugin, CALL, 0.1)
    plugin.model = "dolphin"
    plugin.sustain = 40
    plugin.latch = True

    restored = pedalboard.load_plugin(bundle)
    restored.raw_state = plugin.raw_state

    assert (restored.model, restored.sustain, bool(restored.latch)) == ("dolphin", 40, True)


def test_a_bend_range_survives_the_null_rpn_in_its_block(plugin, command):
    rpn = [(101, 0), (100, 0), (6, 12), (38, 0), (101, 127), (100, 127)]
    setup = [([0xB0, *controller], 0.0) for controller in rpn] + [([0xE0, 127, 127], 0.0)]
    expected = command("--note", str(NOTE + 12))
    assert_same(play(plugin, setup + CALL, seconds_to_hold(expected)), expected)


def test_state_of_a_later_format_is_saved_again_until_an_edit(plugin):
    later = plugin.preset_data.replace(b'"format":"1"', b'"format":"9"')
    plugin.preset_data = later
    assert b'"format":"9"' in later
    assert plugin.preset_data == later
    plugin.parameters["latch"].raw_value = 1.0
    assert b'"format":"1"' in plugin.preset_data

"""The built VST3 in DawDreamer, which has automation lanes."""

import dawdreamer
import numpy as np
from sound import HOLD_S, NOTE, RATE_HZ, VELOCITY, assert_same, seconds_to_hold

# DawDreamer reads a lane once a block, so the lanes here change on block boundaries.
BLOCK_FRAMES = 120
# The program number of a preset with routes and unison.
CANOPY = 44


class Track:
    def __init__(self, bundle):
        self.engine = dawdreamer.RenderEngine(RATE_HZ, BLOCK_FRAMES)
        self.plugin = self.engine.make_plugin_processor("maemi", bundle)
        self.engine.load_graph([(self.plugin, [])])

    def index(self, name):
        count = self.plugin.get_plugin_parameter_size()
        return next(i for i in range(count) if self.plugin.get_parameter_name(i) == name)

    def set_to_maximum(self, name, text):
        self.plugin.set_parameter(self.index(name), 1.0)
        assert self.plugin.get_parameter_text(self.index(name)) == text

    def play(self, hold_s, seconds):
        self.plugin.add_midi_note(NOTE, VELOCITY, 0.0, hold_s)
        self.engine.render(seconds)
        self.plugin.clear_midi()
        return self.engine.get_audio()


def level_db(sound, start_s, end_s):
    span = sound[:, round(start_s * RATE_HZ) : round(end_s * RATE_HZ)]
    return 10 * np.log10(np.mean(np.square(span, dtype=float)) + 1e-20)


def test_it_gives_the_commands_samples_on_every_bounce(bundle, command):
    expected = command()
    track = Track(bundle)
    for _ in range(2):
        assert_same(track.play(HOLD_S, seconds_to_hold(expected)), expected)


def test_state_brings_back_the_sound(bundle, command, tmp_path):
    expected = command("--set", "call=manual")
    state = str(tmp_path / "state")
    original = Track(bundle)
    original.set_to_maximum("Call mode", "manual")
    assert_same(original.play(HOLD_S, seconds_to_hold(expected)), expected)
    original.plugin.save_state(state)

    restored = Track(bundle)
    restored.plugin.load_state(state)

    assert_same(restored.play(HOLD_S, seconds_to_hold(expected)), expected)


def test_movement_and_the_outdoors_give_the_commands_samples(bundle, command):
    settings = {"Unison": "8", "Vibrato": "1200 cents", "Distance": "300 m", "Reverb": "100 %"}
    expected = command("--set", *(f"{name.lower()}={text}" for name, text in settings.items()))
    track = Track(bundle)
    for name, text in settings.items():
        track.set_to_maximum(name, text)
    assert_same(track.play(HOLD_S, seconds_to_hold(expected)), expected)


def test_a_program_change_loads_a_preset_with_its_routes(bundle, command, tmp_path):
    song = tmp_path / "song.mid"
    events = bytes([0, 0xC0, CANOPY, 1, 0x90, NOTE, VELOCITY, 2, 0x80, NOTE, 0, 0, 0xFF, 0x2F, 0])
    song.write_bytes(b"MThd\0\0\0\6\0\0\0\1\0\1MTrk" + len(events).to_bytes(4, "big") + events)
    expected = command(str(song), "--set", "program_change=on")
    assert not np.array_equal(expected, command(str(song)))
    track = Track(bundle)
    track.set_to_maximum("Program change", "on")
    track.plugin.load_midi(str(song), all_events=True)
    # DawDreamer drops program changes, so this sets the parameter that a host maps them to.
    track.plugin.set_parameter(track.index("MIDI Ch. 1 CC 122"), CANOPY / 127)
    track.engine.render(seconds_to_hold(expected))
    assert_same(track.engine.get_audio(), expected)


def test_an_automation_lane_fires_syllables(bundle):
    times_s, seconds = (2.0, 3.0, 4.0), 5.0
    held, automated, keyswitched = tracks = [Track(bundle) for _ in range(3)]
    for track in tracks:
        track.set_to_maximum("Call mode", "manual")

    lane = np.zeros(round(seconds * RATE_HZ), dtype=np.float32)
    for time_s in times_s:
        lane[round(time_s * RATE_HZ) : round((time_s + 0.5) * RATE_HZ)] = 1
        keyswitched.plugin.add_midi_note(26, VELOCITY, time_s, 0.5)
    automated.plugin.set_automation(automated.index("Mae-retrig"), lane)

    held, automated, keyswitched = (track.play(seconds, seconds) for track in tracks)

    assert_same(automated, keyswitched)
    for time_s in times_s:
        syllable_db = level_db(automated, time_s, time_s + 0.25)
        assert syllable_db > level_db(automated, time_s - 0.25, time_s) + 6
        assert syllable_db > level_db(held, time_s, time_s + 0.25) + 6

"""The core's random streams: SplitMix64, from a seed and two counters."""

MASK = 2**64 - 1
GAMMA = 0x9E3779B97F4A7C15


def mix(state):
    z = (state + GAMMA) & MASK
    z = ((z ^ z >> 30) * 0xBF58476D1CE4E5B9) & MASK
    z = ((z ^ z >> 27) * 0x94D049BB133111EB) & MASK
    return z ^ z >> 31


class Stream:
    def __init__(self, seed, iteration, ant):
        self.state = mix(mix(mix(seed) ^ iteration) ^ ant)

    def bits(self):
        state, self.state = self.state, (self.state + GAMMA) & MASK
        return mix(state)

    def below(self, bound):
        return self.bits() * bound >> 64

    def unit(self):
        return (self.bits() >> 11) / 2**53

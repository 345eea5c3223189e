"""Reads a model's checkpoint by the documented format."""

import pickle
import struct

import numpy as np


def stored_field(model, name):
    """With a ring of ghost cells, so [1, 1] is the first cell or node."""
    state, label = pickle.dumps(model), name.encode()
    shape = tuple(count + 1 for count in model.mesh.shape)
    head = struct.pack("<qq", len(label), 8 * shape[0] * shape[1]) + label
    start = state.index(head) + len(head)
    return np.frombuffer(state, "<f8", shape[0] * shape[1], start).reshape(shape)

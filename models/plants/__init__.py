"""The blocks of the multi-plant problem. Jobs j, plants i and trips k are numbered from 1, as in the input."""

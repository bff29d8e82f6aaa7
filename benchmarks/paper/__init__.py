"""The experiments of Xia and Zheng's paper."""

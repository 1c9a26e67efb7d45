# Writes the NumPy files in this folder.
import numpy as np

a = np.array([[0, 1, 2], [3, 4, 5]])
np.save("float64.npy", a / 4)
np.save("fortran-float32.npy", np.asfortranarray(a / 4, dtype="f4"))
np.save("float16.npy", (a / 4).astype("f2"))
np.save("big-endian.npy", (-a).astype(">i2"))
np.save("bool.npy", a % 2 == 1)
np.save("object.npy", a.astype(object))
np.save("cube.npy", np.zeros((2, 2, 2), "u1"))
np.savez_compressed("labelled.npz", y=np.array(["no", "yes"]), X=a.astype("u1"))
np.savez("short-y.npz", X=a, y=np.zeros(3))
np.savez("two.npz", a, a)
np.savez_compressed("rtt.npz", rtt_us=np.array([[0, 4000, 0], [0, 0, 1000], [0, 0, 0]]))

"""Independent forms: the paper's dense matrices, Pymanopt, and the primal relaxation."""

import numpy as np

import beambook as bb
from beambook.fda import manifold
from beambook.fda.fast import kernels


def design(scene, **options):
    *data, n_targets, noise_power = scene
    options.setdefault("rng", 0)
    return bb.design_waveform(*data, n_targets=n_targets, noise_power=noise_power, **options)


def vec(matrix):
    return matrix.ravel(order="F")


def virtual(scene):
    """The columns u ⊗ v of (3), times their amplitudes."""
    pairs = zip(scene.transmit.T, scene.receive.T, strict=True)
    return np.column_stack([np.kron(u, v) for u, v in pairs]) * scene.amplitudes


def dense_echoes(scene, waveform):
    """The summed echo of the targets, and Ψ + σ²I."""
    echoes = np.kron(waveform.T, np.eye(len(scene.receive))) @ virtual(scene)
    wanted, unwanted = np.hsplit(echoes, [scene.n_targets])
    covariance = unwanted @ unwanted.conj().T + scene.noise_power * np.eye(len(echoes))
    return wanted.sum(axis=1), covariance


def dense_filter(scene, waveform):
    """Eq. (22)."""
    echo, covariance = dense_echoes(scene, waveform)
    return np.linalg.solve(covariance, echo).reshape(-1, scene.n_snapshots, order="F")


def dense_sinr_db(scene, waveform, filter):
    """Eq. (18)."""
    (echo, covariance), w = dense_echoes(scene, waveform), vec(filter)
    return 10 * np.log10(abs(np.vdot(w, echo)) ** 2 / np.vdot(w, covariance @ w).real)


def dense_cost(scene, filter):
    """Eqs. (25) and (28) with the NK x NK matrices Φ and Υ, for g = vec X."""
    pairs = zip(scene.transmit.T, scene.receive.T, strict=True)
    stacked = np.column_stack([np.kron(v, u) for u, v in pairs]).conj() * scene.amplitudes
    w_hat = np.kron(filter.conj(), np.eye(len(scene.transmit)))
    wanted, unwanted = np.hsplit(w_hat.conj().T @ stacked, [scene.n_targets])
    size = len(wanted)
    phi = unwanted @ unwanted.conj().T
    phi += scene.noise_power * np.linalg.norm(filter) ** 2 / size * np.eye(size)
    upsilon = np.outer(wanted.sum(axis=1), wanted.sum(axis=1).conj())

    def cost(g):
        phi_g, upsilon_g = phi @ g, upsilon @ g
        signal = np.vdot(g, upsilon_g).real
        value = np.vdot(g, phi_g).real / signal
        return value, 2 * (phi_g - value * upsilon_g) / signal

    return cost


def dense_amo_ni(scene, waveform, passes=50, goal_db=np.inf):
    """Algorithm 1 with every matrix formed. Returns the SINR at the start and after each pass."""
    levels = []
    while True:
        filter = dense_filter(scene, waveform)
        levels.append(dense_sinr_db(scene, waveform, filter))
        settled = len(levels) > 1 and abs(levels[-1] - levels[-2]) <= 1e-4
        if settled or len(levels) > passes or levels[-1] >= goal_db:
            return np.array(levels)
        cost = dense_cost(scene, filter)
        g, _ = manifold.conjugate_gradient(cost, vec(waveform), manifold.wolfe_search)
        waveform = g.reshape(scene.shape, order="F")


def numpy_reduced(scene):
    """X -> (SINR, half its gradient) with the filter eliminated, in plain NumPy."""
    u, q = scene.transmit, scene.n_targets
    v = scene.receive * scene.amplitudes / np.sqrt(scene.noise_power)
    overlap = v.conj().T @ v

    def evaluate(waveform):
        z = u.T @ waveform
        gram = (z.conj() @ z.T) * overlap
        c = np.ones(len(z), complex)
        c[q:] = -np.linalg.solve(gram[q:, q:] + np.eye(len(z) - q), gram[q:, :q].sum(axis=1))
        return (gram[:q] @ c).sum().real, u.conj() @ ((np.outer(c.conj(), c) * overlap) @ z)

    return evaluate


def compiled_reduced(problem):
    """The same from the library's kernel, so that a peer can share it."""
    scene = kernels.workspace(problem)

    def evaluate(waveform):
        pull = np.empty(problem.shape, complex)
        return kernels.reduced_sinr(pull, waveform, scene, problem.n_targets), pull

    return evaluate


def pymanopt_run(evaluate, start, **options):
    """Pymanopt's conjugate gradient on -ln SINR. Cost and gradient share one evaluation."""
    import pymanopt

    circles, last = pymanopt.manifolds.ComplexCircle(start.size), [None, None]

    def both(g):
        if last[0] is not g:
            last[:] = g, evaluate(g.reshape(start.shape))
        return last[1]

    @pymanopt.function.numpy(circles)
    def cost(g):
        return -np.log(both(g)[0])

    @pymanopt.function.numpy(circles)
    def gradient(g):
        sinr, half = both(g)
        return half.ravel() * (-2 / sinr)

    problem = pymanopt.Problem(circles, cost, euclidean_gradient=gradient)
    optimiser = pymanopt.optimizers.ConjugateGradient(verbosity=0, **options)
    with np.errstate(invalid="ignore", divide="ignore"):  # its β is 0/0 at an exact optimum
        return optimiser.run(problem, initial_point=start.ravel())


def cost_to_db(cost):
    return -10 * np.asarray(cost) / np.log(10)


def primal_bound_db(scene):
    """The best SINR over all correlation matrices R = conj(X) Xᵀ / K, for one target."""
    import cvxpy as cp

    u, v, powers, k, _, noise = scene
    gain = len(u) ** 2 * len(v) * k
    correlation, t = cp.Variable((len(u), len(u)), hermitian=True), cp.Variable()
    gram = cp.multiply(u.conj().T @ correlation @ u, v.conj().T @ v) * (k / gain)
    block = gram + cp.diag(cp.hstack([-t, *(noise / powers[1:] / gain)]))
    rules = [(block + block.H) / 2 >> 0, correlation >> 0, cp.diag(correlation) == 1]
    cp.Problem(cp.Maximize(t), rules).solve(solver="SCS", eps=1e-8)
    return 10 * np.log10(powers[0] * t.value * gain / noise)

namespace Cche2d.Transport;

/// <summary>The phases in which each part of a <see cref="TransportAssembly"/> holds its values.</summary>
/// <param name="Faces">The faces' fluxes and diffusion.</param>
/// <param name="Deferred">Their deferred transport, which ends up in the residual.</param>
/// <param name="System">The matrix and the residual.</param>
/// <param name="Solver">The solver's own fields.</param>
internal sealed record TransportLifetimes(Phase Faces, Phase Deferred, Phase System, Phase Solver)
{
    public static readonly TransportLifetimes Momentum = new(
        Faces: Phase.MomentumTransport | Phase.MomentumForces,
        Deferred: Phase.MomentumTransport,
        System: Phase.MomentumTransport | Phase.MomentumForces | Phase.MomentumSolve,
        Solver: Phase.MomentumSolve
    );

    /// <summary>The faces outlast a solve, since ε follows k on the same fluxes.</summary>
    public static readonly TransportLifetimes Scalar = new(
        Faces: Phase.ScalarAssembly | Phase.ScalarSolve,
        Deferred: Phase.ScalarAssembly,
        System: Phase.ScalarAssembly | Phase.ScalarSolve,
        Solver: Phase.ScalarSolve
    );

    /// <summary>One set of mean fluxes serves every sub-step of every carried scalar.</summary>
    public static readonly TransportLifetimes Carried = new(
        Faces: Phase.MeanFluxes | Phase.CarriedAssembly | Phase.CarriedSolve,
        Deferred: Phase.CarriedAssembly,
        System: Phase.CarriedAssembly | Phase.CarriedSolve,
        Solver: Phase.CarriedSolve
    );
}

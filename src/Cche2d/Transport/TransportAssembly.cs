using Cche2d.Meshes;
using Cche2d.Solvers;

namespace Cche2d.Transport;

/// <summary>
/// Advection and diffusion of any quantity φ held at nodes, on the nodes' control volumes:
/// Σ_faces [ F (φ_face − φ₀) − D (φ_neighbour − φ₀) ]. A face's flux F is the mean of the four edge
/// fluxes round it, so node continuity follows from cell continuity and the sum is conservative.
/// The matrix holds first-order upwinding; the rest is deferred to the residual.
/// </summary>
internal class TransportAssembly
{
    public readonly Faces Xi;
    public readonly Faces Eta;
    public readonly FiveDiagonal Matrix;

    /// <summary>Two right-hand sides; a scalar uses the first.</summary>
    public readonly VectorField Residual;

    private readonly PairSolver solver;

    public TransportAssembly(
        Geometry geometry,
        FieldPool pool,
        Sweep sweep,
        TransportOptions options,
        TransportLifetimes lifetimes
    )
    {
        Scheme = options.Scheme;
        Xi = NewFaces(geometry.Eta);
        Eta = NewFaces(geometry.Xi);
        Matrix = new FiveDiagonal(
            centre: OfSystem(),
            west: OfSystem(),
            east: OfSystem(),
            south: OfSystem(),
            north: OfSystem(),
            geometry.Stride
        );
        Residual = new VectorField(OfSystem(), OfSystem());
        solver = new PairSolver(Matrix, sweep, () => pool.Temporary(lifetimes.Solver), options.AlwaysSip);

        Field OfSystem() => pool.Temporary(lifetimes.System);

        Faces NewFaces(Edges edges) =>
            new(
                edges,
                flux: pool.Temporary(lifetimes.Faces),
                diffusion: pool.Temporary(lifetimes.Faces),
                deferred: pool.Temporary(lifetimes.Deferred)
            );
    }

    public AdvectionScheme Scheme { get; }

    /// <inheritdoc cref="PairSolver.FirstSize"/>
    public double FirstSize => solver.FirstSize;

    /// <summary>The water that enters node k's control volume or mixes with it (m³/s).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Exchange(nint k)
    {
        nint below = k - Eta.Step;
        Wide alongXi = Positive(Xi.Flux[k - 1]) + Positive(-Xi.Flux[k]);
        Wide alongEta = Positive(Eta.Flux[below]) + Positive(-Eta.Flux[k]);
        Wide mixedAlongXi = Xi.Diffusion[k - 1] + Xi.Diffusion[k];
        Wide mixedAlongEta = Eta.Diffusion[below] + Eta.Diffusion[k];
        return alongXi + alongEta + mixedAlongXi + mixedAlongEta;
    }

    /// <summary>
    /// Adds the solutions to two unknowns. Returns the iterations, or −1 if it met a number that is not
    /// finite.
    /// </summary>
    public int Solve(VectorField unknowns) => solver.Improve(unknowns.X, Residual.X, unknowns.Y, Residual.Y);

    /// <summary>The same for one.</summary>
    public int Solve(
        Field unknown,
        double reduction = PairSolver.LooseReduction,
        Factors factors = Factors.Exact
    ) => solver.Improve(unknown, Residual.X, reduction, factors);
}

/// <param name="AlwaysSip">Whether every system is solved by Stone's procedure, as in the report.</param>
internal readonly record struct TransportOptions(AdvectionScheme Scheme, bool AlwaysSip);

using Cche2d.Meshes;
using Cche2d.Solvers;

namespace Cche2d.Transport;

/// <summary>
/// Advection and diffusion of any quantity φ held at nodes, on the nodes' control volumes:
/// Σ_faces [ F (φ_face − φ₀) − D (φ_neighbour − φ₀) ]. A face's flux F is the mean of the four edge
/// fluxes round it, so node continuity follows from cell continuity and the sum is conservative.
/// The matrix holds first-order upwinding; the rest is deferred to the residual.
/// </summary>
internal sealed class TransportAssembly
{
    /// <summary>The shared scratch slots below this belong to the assembly.</summary>
    public const int SharedSlots = 13;

    public readonly Faces Xi;
    public readonly Faces Eta;
    public readonly FiveDiagonal Matrix;

    /// <summary>Two right-hand sides; a scalar uses the first.</summary>
    public readonly VectorField Residual;

    private readonly Sweep sweep;
    private readonly Field nodeDepth;
    private readonly Field nodeArea;
    private readonly NineNodeElement element;
    private readonly AdvectionScheme scheme;
    private readonly PairSolver solver;
    private readonly Lazy<PairSolver> scalarSolver;
    private readonly VectorField gradient;

    /// <param name="nodeDepth">Zero at dry nodes, which are no unknowns; water that comes from them brings their φ.</param>
    public TransportAssembly(
        Geometry geometry,
        FieldPool pool,
        Sweep sweep,
        Field nodeDepth,
        AdvectionScheme scheme,
        bool alwaysSip
    )
    {
        this.sweep = sweep;
        this.nodeDepth = nodeDepth;
        nodeArea = geometry.NodeArea;
        element = geometry.Element;
        this.scheme = scheme;
        Xi = new Faces(geometry.Eta, pool.Shared(0), pool.Shared(1), pool.Shared(2));
        Eta = new Faces(geometry.Xi, pool.Shared(3), pool.Shared(4), pool.Shared(5));
        Matrix = new FiveDiagonal(
            pool.Shared(6),
            pool.Shared(7),
            pool.Shared(8),
            pool.Shared(9),
            pool.Shared(10),
            geometry.Stride
        );
        Residual = new VectorField(pool.Shared(11), pool.Shared(12));

        // Gradients are in the residual before the solver starts, so the two share their scratch.
        gradient = new VectorField(pool.Shared(SharedSlots), pool.Shared(SharedSlots + 1));

        // Momentum has no more use for its faces, whereas a scalar may be solved again on them.
        Queue<int> slots = new([0, 1, 3, 4, 14, 15, 16]);
        solver = new PairSolver(Matrix, sweep, () => pool.Shared(slots.Dequeue()), alwaysSip);
        int slot = SharedSlots;
        scalarSolver = new Lazy<PairSolver>(
            () => new(Matrix, sweep, () => pool.Shared(slot++), alwaysSip),
            LazyThreadSafetyMode.None
        );
    }

    /// <inheritdoc cref="PairSolver.FirstSize"/>
    public double FirstSize => solver.FirstSize;

    public AdvectionScheme Scheme => scheme;

    /// <summary>Sets the faces' fluxes from those through the cells' edges, with no diffusion.</summary>
    public void SetFluxes(Field xiFlux, Field etaFlux) =>
        sweep.Run(new FaceFlux(Xi, xiFlux), new FaceFlux(Eta, etaFlux));

    /// <summary>Starts the faces' deferred transport with the higher-order part of advection.</summary>
    /// <param name="explicitTime">If φ is that at the start of a Crank–Nicolson step, the step's length.</param>
    public void DeferAdvection(Field phi, double explicitTime = 0)
    {
        switch (scheme)
        {
            case AdvectionScheme.MubsQuick:
                DeferAdvection<MubsQuick>(phi, explicitTime);
                break;
            case AdvectionScheme.Mubs:
                DeferAdvection<Mubs>(phi, explicitTime);
                break;
            case AdvectionScheme.Exponential:
                DeferAdvection<Exponential>(phi, explicitTime);
                break;
        }
    }

    /// <summary>Gives the central value, within the bound that the incoming one sets, to the face by which water leaves a node on an inlet.</summary>
    public void BoundInflow(Field phi, nint node, nint inwards, double incoming)
    {
        var faces = Math.Abs(inwards) == 1 ? Xi : Eta;
        nint face = Math.Min(node, node + inwards);
        if (faces.Flux.At(face) * inwards > 0 && nodeDepth.At(node + inwards) > 0.5 * nodeDepth.At(node))
        {
            faces.Deferred.At(face) =
                faces.Flux.At(face)
                * Mubs.Increment(phi[node] - incoming, phi[node + inwards] - phi[node], default)[0];
        }
    }

    /// <summary>Writes what transport brings to each node, deferred part included.</summary>
    public void SetResidual(Field phi, Field residual) => sweep.Run(new NetTransport(Xi, Eta, phi, residual));

    /// <summary>The matrix for a scalar, on the fluxes that were set. It is not stiffened, which would spoil positivity.</summary>
    public void BuildScalarMatrix(Field diffusivity)
    {
        sweep.Run(
            Chain
                .Of(new FaceDiffusion(Xi, diffusivity, nodeDepth))
                .Then(new FaceDiffusion(Eta, diffusivity, nodeDepth))
                .Then(new Upwind(Xi, Eta, Matrix, nodeDepth, 1, 1), rows: 1)
        );
    }

    /// <param name="present">Zero at nodes whose φ means nothing.</param>
    public void DeferSkewDiffusion(Field phi, Field diffusivity, Field present)
    {
        sweep.Run(new NodeGradient(element, phi, present, gradient));
        sweep.Run(
            new SkewDiffusion(Xi, gradient, gradient, 0, diffusivity, nodeDepth),
            new SkewDiffusion(Eta, gradient, gradient, 0, diffusivity, nodeDepth)
        );
    }

    /// <summary>Matrix and residual for a scalar that spans orders of magnitude.</summary>
    public void AssembleScalar(Field phi, Field diffusivity)
    {
        BuildScalarMatrix(diffusivity);
        DeferAdvection(phi);
        DeferSkewDiffusion(phi, diffusivity, nodeDepth);
        sweep.Run(new FadeAtFronts(Xi, phi), new FadeAtFronts(Eta, phi));
        SetResidual(phi, Residual.X);
    }

    /// <summary>The water that enters node k's control volume or mixes with it (m³/s).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Exchange(nint k)
    {
        nint below = k - Eta.Step;
        return (Positive(Xi.Flux[k - 1]) + Positive(-Xi.Flux[k]))
            + (Positive(Eta.Flux[below]) + Positive(-Eta.Flux[k]))
            + (Xi.Diffusion[k - 1] + Xi.Diffusion[k])
            + (Eta.Diffusion[below] + Eta.Diffusion[k]);
    }

    /// <summary>For a scalar's kernel: adds a source per unit volume, and the rate (1/s) at which it resists a change of φ.</summary>
    [MethodImpl(AggressiveInlining)]
    public void AddSource(nint k, Wide volume, Wide source, Wide resistance)
    {
        Residual.X[k] = (volume > 0) & (Residual.X[k] + volume * source);
        Matrix.Centre[k] = (volume > 0) & (Matrix.Centre[k] + volume * resistance);
    }

    /// <summary>Adds the solutions to two unknowns. Returns the iterations, or −1 if it met a number that is not finite.</summary>
    public int Solve(VectorField unknowns, double reduction) =>
        solver.Improve(unknowns.X, Residual.X, unknowns.Y, Residual.Y, reduction);

    public int Solve(Field unknown, double reduction = PairSolver.LooseReduction)
    {
        // The second system is given no residual, so its unknown, which is that residual, stays 0.
        sweep.Run(new Clear(Residual.Y));
        return scalarSolver.Value.Improve(unknown, Residual.X, Residual.Y, Residual.Y, reduction);
    }

    private void DeferAdvection<TScheme>(Field phi, double time)
        where TScheme : struct, IAdvection =>
        sweep.Run(
            new HigherOrder<TScheme>(Xi, phi, nodeDepth, nodeArea, time),
            new HigherOrder<TScheme>(Eta, phi, nodeDepth, nodeArea, time)
        );

    /// <summary>Where a scalar changes severalfold across a face, the deferred part could outweigh the lower value.</summary>
    private readonly struct FadeAtFronts(Faces faces, Field phi) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) =>
            faces.Deferred[k] *= Mubs.Smoothness(
                Min(phi[k], phi[k + faces.Step]),
                Max(phi[k], phi[k + faces.Step])
            );
    }
}

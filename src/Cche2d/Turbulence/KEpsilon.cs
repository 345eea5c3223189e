using Cche2d.Flow.Momentum;
using Cche2d.Flow.State;
using Cche2d.Transport;

namespace Cche2d.Turbulence;

/// <summary>
/// The depth-averaged k-ε model (2.10 to 2.15), with ν_t = c_μ k²/ε, P = ν_t × squared strain, and the
/// bed's production P_kV = u*³/(h √c_f) and P_εV = 3.6 c_2ε √c_μ u*⁴/(h² c_f^¾):
///   Dk/Dt = diffusion + P + P_kV − ε,   Dε/Dt = diffusion + c_1ε (ε/k) P + P_εV − c_2ε ε²/k.
/// Each takes one implicit Euler step after the flow's, with its sink in the matrix.
/// </summary>
internal sealed class KEpsilon : Closure
{
    public const double Cmu = 0.09;
    public const double SigmaK = 1;
    public const double SigmaEpsilon = 1.3;
    public const double C1 = 1.44;
    public const double C2 = 1.92;

    /// <summary>The k of dry land and still water (m²/s²).</summary>
    public const double AmbientK = 1e-12;

    /// <summary>Their ε (m²/s³), for an eddy viscosity of 1e-9 m²/s that takes hours to decay.</summary>
    public const double AmbientEpsilon = 1e-16;

    /// <summary>3.6 √c_μ.</summary>
    private const double BedDissipation = 1.08;

    /// <summary>The turbulent kinetic energy by node (m²/s²); always positive.</summary>
    public readonly Field K;

    /// <summary>Its rate of dissipation by node (m²/s³); always positive.</summary>
    public readonly Field Epsilon;

    private readonly FlowFields flow;
    private readonly Sweep sweep;
    private readonly ScalarAssembly transport;
    private readonly VelocityGradient gradient;
    private readonly KEpsilonBoundaries boundaries;
    private readonly Field startK;
    private readonly Field startEpsilon;
    private readonly Field strain;
    private readonly Field diffusivity;
    private readonly PositiveUpdate update;

    public KEpsilon(
        FlowFields flow,
        FieldPool pool,
        Sweep sweep,
        ScalarAssembly transport,
        VelocityGradient gradient,
        KEpsilonBoundaries boundaries
    )
    {
        this.flow = flow;
        this.sweep = sweep;
        this.transport = transport;
        this.gradient = gradient;
        this.boundaries = boundaries;
        K = pool.Allocate();
        Epsilon = pool.Allocate();
        startK = pool.Allocate();
        startEpsilon = pool.Allocate();
        strain = pool.Temporary(Phase.Strain | Phase.ScalarAssembly | Phase.ScalarSolve);
        diffusivity = pool.Temporary(Phase.ScalarAssembly);
        update = new PositiveUpdate(transport, pool, sweep);
    }

    public override void Compute(Field viscosity, double added) =>
        sweep.Run(new Viscosity(this, viscosity, share: 1, added));

    public override void Restart() => sweep.Run(new Seed(this));

    public override void Save() => sweep.Run(new Copy(K, startK), new Copy(Epsilon, startEpsilon));

    public override void Restore() => sweep.Run(new Copy(startK, K), new Copy(startEpsilon, Epsilon));

    public override void Visit(IStateVisitor visitor)
    {
        visitor.Visit("k", K);
        visitor.Visit("epsilon", Epsilon);
    }

    public override bool Advance(double duration)
    {
        gradient.Update();
        sweep.Run(new Seed(this), new KeepStrain(gradient, strain));
        boundaries.Impose(K, Epsilon);
        transport.SetFluxes(flow.Xi.Flux, flow.Eta.Flux);
        bool solved =
            Solve(K, SigmaK, new EnergySources(this, 1 / duration))
            && Solve(Epsilon, SigmaEpsilon, new DissipationSources(this, 1 / duration));
        sweep.Run(new LimitEddySize(this));
        return solved;
    }

    private bool Solve<TSources>(Field phi, double sigma, TSources sources)
        where TSources : struct, IKernel
    {
        sweep.Run(new Viscosity(this, diffusivity, 1 / sigma, flow.WaterViscosity));
        transport.Assemble(phi, diffusivity);
        sweep.Run(sources);
        boundaries.Hold(transport);
        return update.Solve(phi);
    }

    /// <summary>P_kV (m²/s³), and ε/k in uniform flow (1/s), from c_f = Drag h.</summary>
    [MethodImpl(AggressiveInlining)]
    private (Wide Production, Wide Rate) Bed(nint k)
    {
        Wide speed = Hypot(flow.Now.Velocity.X[k], flow.Now.Velocity.Y[k]);
        Wide depth = flow.NodeDepth[k];
        Wide production = flow.Drag[k] * speed * speed * speed;
        Wide rate = BedDissipation * Sqrt(Sqrt(flow.Drag[k] * depth)) * speed / (depth + Tiny);
        return (production, rate);
    }

    /// <summary>share × c_μ k²/ε + added, at wet nodes.</summary>
    private readonly struct Viscosity(KEpsilon model, Field viscosity, double share, double added) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide eddyViscosity = share * Cmu * Square(model.K[k]) / (model.Epsilon[k] + Tiny);
            viscosity[k] = (model.flow.NodeDepth[k] > 0) & (eddyViscosity + added);
        }
    }

    /// <summary>
    /// Dry nodes fall back to the ambient values, and leave them for those of uniform flow once water moves
    /// there.
    /// </summary>
    private readonly struct Seed(KEpsilon model) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (production, rate) = model.Bed(k);
            Wide stirred = (model.flow.NodeDepth[k] > 0) & (model.K[k] > AmbientK);
            Wide uniformK = production / (rate + Tiny);
            var seeded = (uniformK > AmbientK) & (production > AmbientEpsilon);
            Wide seedEpsilon = Select(seeded, production, new Wide(AmbientEpsilon));
            Wide seedK = Select(seeded, uniformK, new Wide(AmbientK));
            model.Epsilon[k] = Select(stirred, model.Epsilon[k], seedEpsilon);
            model.K[k] = Select(stirred, model.K[k], seedK);
        }
    }

    /// <summary>
    /// The model lets its mixing length, c_μ^¾ k^(3/2)/ε, grow without end under a strain that the flow
    /// cannot relax, and where k spreads into still water ahead of ε. Uniform flow's is 0.07 depths.
    /// </summary>
    private readonly struct LimitEddySize(KEpsilon model) : IKernel
    {
        private const double LongestInDepths = 5;
        private const double CmuToThreeQuarters = 0.1643;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var longest = LongestInDepths * model.flow.NodeDepth[k];
            Wide leastEpsilon = CmuToThreeQuarters * model.K[k] * Sqrt(model.K[k]) / longest;
            model.Epsilon[k] = Max((longest > 0) & leastEpsilon, model.Epsilon[k]);
        }
    }

    private readonly struct KeepStrain(VelocityGradient gradient, Field strain) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => strain[k] = gradient.SquaredStrain(k);
    }

    /// <summary>
    /// The step starts from the present value, so inertia adds to the matrix alone. So does the
    /// production's own rate, which keeps a long step from multiplying k many times over.
    /// </summary>
    private readonly struct EnergySources(KEpsilon model, double inertia) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (bedProduction, bedRate) = model.Bed(k);
            Wide volume = model.flow.NodeDepth[k] * model.flow.Geometry.NodeArea[k];
            Wide energy = model.K[k];
            Wide dissipation = model.Epsilon[k];
            Wide growth = Cmu * energy / dissipation * model.strain[k];
            Wide decay = dissipation / energy;
            Wide source = growth * energy + bedProduction - dissipation;
            Wide resistance = Max(growth, inertia) + Max(decay, bedRate);
            model.transport.AddSource(k, volume, source, resistance);
        }
    }

    /// <summary>c_1ε (ε/k) P + P_εV − c_2ε ε²/k.</summary>
    private readonly struct DissipationSources(KEpsilon model, double inertia) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (bedProduction, bedRate) = model.Bed(k);
            Wide volume = model.flow.NodeDepth[k] * model.flow.Geometry.NodeArea[k];
            Wide energy = model.K[k];
            Wide dissipation = model.Epsilon[k];
            Wide gain = C1 * Cmu * energy * model.strain[k] + C2 * bedRate * bedProduction;
            Wide decay = C2 * dissipation / energy;

            // The secant of the quadratic sink, to where it would balance the gain if that is higher.
            var balanced = Sqrt(C2 * gain / energy);
            Wide resistance = inertia + decay + Max(decay, balanced);
            model.transport.AddSource(k, volume, gain - decay * dissipation, resistance);
        }
    }
}

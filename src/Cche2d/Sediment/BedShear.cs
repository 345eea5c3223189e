using System.Numerics;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Sediment.Formulas;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment;

/// <summary>
/// The Shields numbers at the nodes. The grains feel τ′ = ρ g (U/C′)², with C′ = 7.8 ln(4 h/d₉₀). A slope
/// β₁ down the flow and β₂ across it scale the critical stress by (6.6) and (6.7):
/// k₁ = sin(φ − β₁)/sin φ and k₂ = cos β₂ √(1 − tan²β₂/tan²φ).
/// </summary>
internal sealed class BedShear(
    FlowFields flow,
    FieldPool pool,
    Sweep sweep,
    BedShare share,
    SedimentOptions options
)
{
    /// <summary>
    /// k₂ takes a cross slope of at most this share of tan φ. Beyond it the load along the flow answers more to
    /// that slope than gravity spreads the bed, D_sn² > 4 D_ss D_nn. Exner's equation is then ill-posed, and
    /// the shortest waves grow fastest.
    /// </summary>
    private const double SteepestTilt = 0.55;

    /// <summary>k₁ vanishes at the repose angle, where van Rijn's rate would be infinite.</summary>
    private const double LeastSlopeFactor = 0.25;

    /// <summary>The log law does not hold among the grains, so 4 h/d₉₀ is at least this.</summary>
    private const double LeastRelativeDepth = 4;

    /// <summary>∇z by node.</summary>
    public readonly VectorField Slope = new(pool.Scratch(), pool.Scratch());

    public readonly BedShare Share = share;

    private readonly FlowFields flow = flow;
    private readonly Field? hiding = share.Mixture is null ? null : pool.Scratch();
    private readonly Field onGrains = pool.Scratch();
    private readonly Field critical = pool.Scratch();
    private readonly double perWeight = 1 / options.Grains.Weight;

    /// <summary>C′ (m^½/s), from 4 h/d₉₀.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide GrainChezy(Wide relativeDepth) =>
        7.8 * Vector.Log(Max(relativeDepth, LeastRelativeDepth));

    public void Update() => sweep.Run(new Kernel(this, options));

    [MethodImpl(AggressiveInlining)]
    public Shields At(nint k)
    {
        var mobility = Mobility(k);
        return new Shields(
            Total: flow.Drag[k] * flow.NodeDepth[k] * mobility,
            OnGrains: onGrains[k],
            Critical: critical[k],
            Mobility: mobility,
            Hiding: hiding is { } factor ? factor[k] : Wide.One
        );
    }

    [MethodImpl(AggressiveInlining)]
    private Wide Mobility(nint k) =>
        (flow.NodeDepth[k] > 0)
        & (perWeight * (Square(flow.Now.Velocity.X[k]) + Square(flow.Now.Velocity.Y[k])));

    private readonly struct Kernel(BedShear shear, SedimentOptions options) : IKernel
    {
        private readonly double perDepth = 4 / options.Grains.D90;
        private readonly double levelCritical = options.CriticalShields;
        private readonly double size = options.Grains.D50;
        private readonly double coarseSize = options.Grains.D90;
        private readonly bool hasRippleFactor = options.BedLoad?.HasRippleFactor ?? false;
        private readonly BedLoadFormula? formula = options.BedLoad?.Formula;
        private readonly double steepestTilt = SteepestTilt * options.ReposeSlope;
        private readonly double perRepose = options.SlopeEffects ? 1 / options.ReposeSlope : 0;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var flow = shear.flow;
            var geometry = shear.flow.Geometry;
            shear.onGrains[k] = OnGrains(k);
            Wide threshold = LevelThreshold(k);
            if (shear.hiding is { } hiding)
            {
                hiding[k] = shear.Share.Hiding(k);
                threshold *= hiding[k];
            }

            var (slopeX, slopeY) = geometry.Element.Gradient(geometry.NodeBed, geometry.NodeArea, k);
            shear.Slope.X[k] = slopeX;
            shear.Slope.Y[k] = slopeY;

            Wide u = flow.Now.Velocity.X[k];
            Wide v = flow.Now.Velocity.Y[k];
            Wide perSpeed = 1 / (Hypot(u, v) + Tiny);
            Wide rise = (u * slopeX + v * slopeY) * perSpeed;
            Wide tilt = Min(Abs(u * slopeY - v * slopeX) * perSpeed, steepestTilt);
            Wide squaredSecants = (1 + rise * rise) * (1 + tilt * tilt);
            Wide tiltMargin = Positive(1 - Square(perRepose * tilt));
            Wide factor = (1 + perRepose * rise) * Sqrt(tiltMargin / squaredSecants);
            Wide slopeFactor = perRepose > 0 ? Max(factor, LeastSlopeFactor) : Wide.One;
            shear.critical[k] = (geometry.NodeArea[k] > 0) & (threshold * slopeFactor);
        }

        /// <summary>θ′.</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide OnGrains(nint k)
        {
            var flow = shear.flow;
            Wide depth = flow.NodeDepth[k];
            Wide mobility = shear.Mobility(k);
            if (formula == BedLoadFormula.Wu)
            {
                Wide median = shear.Share.Mixture?.Median[k] ?? new Wide(size);
                return mobility * GrainFriction(median, WuWangJia.Strickler, k);
            }

            if (hasRippleFactor)
            {
                return mobility * GrainFriction(new Wide(coarseSize), MeyerPeterMuller.Strickler, k);
            }

            return flow.Gravity * mobility / Square(GrainChezy(perDepth * depth));
        }

        /// <summary>
        /// (n′/n)^1.5 c_f, with n′ = size^(1/6) / Strickler's coefficient and c_f = g n²/h^⅓. The grains feel no more
        /// than the whole stress.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private Wide GrainFriction(Wide grainSize, double strickler, nint k)
        {
            Wide depth = shear.flow.NodeDepth[k];
            Wide friction = shear.flow.Drag[k] * depth;
            Wide ofGrains =
                shear.flow.Gravity / (strickler * strickler) * InverseCubeRoot((depth + 1e-30) / grainSize);
            return friction * Min(Power(ofGrains / (friction + Tiny), 0.75), 1);
        }

        /// <summary>θ_cr on a level bed, before hiding.</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide LevelThreshold(nint k)
        {
            if (levelCritical > 0)
            {
                return new Wide(levelCritical);
            }

            Wide sandShare = shear.Share.Mixture?.SandShare[k] ?? new Wide(Mixture.IsSand(size) ? 1 : 0);
            return WilcockCrowe.Reference(sandShare);
        }
    }
}

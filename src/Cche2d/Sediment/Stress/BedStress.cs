using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Sediment.Formulas;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment.Stress;

/// <summary>
/// What the flow and the bed's shape do to grains of any size. They feel τ′ = ρ g (U/C′)², with
/// C′ = 7.8 ln(4 h/d₉₀), as in Delft3D's tranb7. A slope β₁ down the flow and β₂ across it scale the critical
/// stress by (6.6) and (6.7): k₁ = sin(φ − β₁)/sin φ and k₂ = cos β₂ √(1 − tan²β₂/tan²φ).
/// </summary>
internal sealed class BedStress(
    FlowFields flow,
    FieldPool pool,
    Sweep sweep,
    BedCurrent current,
    Mixture? mixture,
    SedimentOptions options
)
{
    /// <summary>
    /// k₂ takes a cross slope of at most this share of tan φ. Beyond it the load along the flow answers more
    /// to that slope than gravity spreads the bed, D_sn² > 4 D_ss D_nn. Exner's equation is then ill-posed,
    /// and the shortest waves grow fastest.
    /// </summary>
    private const double SteepestTilt = 0.55;

    /// <summary>k₁ vanishes at the repose angle, where van Rijn's rate would be infinite.</summary>
    private const double LeastSlopeFactor = 0.25;

    public readonly BedCurrent Current = current;

    /// <summary>∇z by node.</summary>
    public readonly VectorField Slope = new(pool.Scratch(), pool.Scratch());

    /// <summary>τ′/(ρ U²) by node.</summary>
    public readonly Field GrainFriction = pool.Scratch();

    /// <summary>
    /// k₁ k₂ by node. A θ_cr that varies in space, as Wilcock and Crowe's does, is a factor of it too.
    /// </summary>
    public readonly Field Threshold = pool.Scratch();

    private readonly FlowFields flow = flow;
    private readonly Mixture? mixture = mixture;

    /// <summary>Comes after the current is up to date.</summary>
    public void Update() => sweep.Run(new Kernel(this, options));

    private readonly struct Kernel(BedStress stress, SedimentOptions options) : IKernel
    {
        /// <summary>
        /// Positive at the nodes that have a say in a slope. On sub-grid terrain only the wet ones do.
        /// </summary>
        private readonly Field hasBed = stress.flow.Subgrid is null
            ? stress.flow.Geometry.NodeArea
            : stress.flow.NodeDepth;

        private readonly bool followsSand = options.CriticalShields == 0;
        private readonly double size = options.Grains.D50;
        private readonly double coarseSize = options.Grains.D90;
        private readonly double spread = options.Grains.Spread;
        private readonly bool takesGrainShear = options.BedLoad?.TakesGrainShear ?? false;
        private readonly BedLoadFormula? formula = options.BedLoad?.Formula;
        private readonly NodeValues repose = options.FeltRepose;
        private readonly NodeValues thresholdFactor = options.ThresholdFactor;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var flow = stress.flow;
            var geometry = flow.Geometry;
            stress.GrainFriction[k] = GrainFriction(k);

            var (slopeX, slopeY) = geometry.Element.Gradient(stress.Current.Bed, hasBed, k);
            stress.Slope.X[k] = slopeX;
            stress.Slope.Y[k] = slopeY;

            Wide u = stress.Current.Velocity.X[k];
            Wide v = stress.Current.Velocity.Y[k];
            Wide perSpeed = 1 / (Hypot(u, v) + Tiny);
            Wide rise = (u * slopeX + v * slopeY) * perSpeed;
            Wide tilt = Min(Abs(u * slopeY - v * slopeX) * perSpeed, SteepestTilt * repose[k]);
            Wide perRepose = repose.Inverse(k);
            Wide squaredSecants = (1 + rise * rise) * (1 + tilt * tilt);
            Wide tiltMargin = Positive(1 - Square(perRepose * tilt));
            Wide factor = (1 + perRepose * rise) * Sqrt(tiltMargin / squaredSecants);
            Wide slopeFactor = Select(perRepose > 0, Max(factor, LeastSlopeFactor), Wide.One);
            stress.Threshold[k] = (geometry.NodeArea[k] > 0) & (LocalThreshold(k) * slopeFactor);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide GrainFriction(nint k) =>
            formula switch
            {
                BedLoadFormula.Wu => ByStrickler(Median(k), WuWangJia.Strickler, k),
                BedLoadFormula.WilcockCrowe when takesGrainShear => OfBareGravel(k),
                BedLoadFormula.MeyerPeterMuller when takesGrainShear => ByStrickler(
                    new Wide(coarseSize),
                    MeyerPeterMuller.Strickler,
                    k
                ),
                BedLoadFormula.MeyerPeterMullerShields or BedLoadFormula.SandToGravel when takesGrainShear =>
                    AmongRipples(ByLogLaw(roughness: coarseSize, k), k),
                _ => ByLogLaw(roughness: 3 * coarseSize, k),
            };

        [MethodImpl(AggressiveInlining)]
        private Wide OfBareGravel(nint k)
        {
            Wide depth = stress.flow.FrictionDepth(k);
            Wide friction = Grains.GravelFriction(spread * Median(k) / (depth + 1e-30));
            return Min(friction, stress.flow.Drag[k] * depth);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Median(nint k) => stress.mixture?.Median[k] ?? new Wide(size);

        /// <summary>g/C′², with C′ = 7.8 ln(12 h/k_s).</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide ByLogLaw(double roughness, nint k) =>
            stress.flow.Gravity / Square(Grains.Chezy(12 / roughness * stress.flow.FrictionDepth(k)));

        /// <summary>The grains' own friction is g n′²/h^⅓, with n′ = size^(1/6) / Strickler's coefficient.</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide ByStrickler(Wide grainSize, double strickler, nint k)
        {
            Wide relativeDepth = (stress.flow.FrictionDepth(k) + 1e-30) / grainSize;
            return AmongRipples(
                stress.flow.Gravity / (strickler * strickler) * InverseCubeRoot(relativeDepth),
                k
            );
        }

        /// <summary>
        /// The bed's whole friction c_f times the ripple factor (C/C′)^1.5, which is at most 1.
        /// </summary>
        /// <param name="ofGrains">g/C′².</param>
        [MethodImpl(AggressiveInlining)]
        private Wide AmongRipples(Wide ofGrains, nint k)
        {
            Wide friction = stress.flow.Drag[k] * stress.flow.FrictionDepth(k);
            Wide squaredRatio = Min(ofGrains / (friction + Tiny), 1);
            return friction * Sqrt(squaredRatio * Sqrt(squaredRatio));
        }

        /// <summary>θ_cr if it follows the share of sand or is given by node, and otherwise 1.</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide LocalThreshold(nint k)
        {
            if (!followsSand)
            {
                return thresholdFactor[k];
            }

            Wide sandShare = stress.mixture?.SandShare[k] ?? new Wide(Mixture.IsSand(size) ? 1 : 0);
            return WilcockCrowe.Reference(sandShare);
        }
    }
}

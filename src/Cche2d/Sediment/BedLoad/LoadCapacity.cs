using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Sediment.BedChange;
using Cche2d.Sediment.Formulas;
using Cche2d.Sediment.Stress;

namespace Cche2d.Sediment.BedLoad;

/// <summary>
/// The bed load that the flow could carry at each node (m²/s of solids). The near-bed flow e is turned
/// towards the inner bank by tan δ = 7 h/r (6.12), and the grains move along e − ∇z/G, with G = 1.7 √θ
/// (6.10). So q = Carried − Spreading ∇z. In a graded bed it is that of a bed of this size alone, but with
/// its hiding.
/// </summary>
internal sealed class LoadCapacity(
    FlowFields flow,
    FieldPool pool,
    Sweep sweep,
    BedShear shear,
    BedResponse response,
    SedimentOptions options
)
{
    /// <summary>
    /// The formulas know no limit in thin, fast water. Grains are at most this share of the discharge.
    /// </summary>
    private const double DensestLoad = 0.2;

    /// <summary>
    /// Beyond tan δ = 1, as at a point of separation, the theory of gentle bends says nothing.
    /// </summary>
    private const double MostTurn = 1;

    /// <summary>Below this θ nothing moves, and G must not vanish.</summary>
    private const double LeastShields = 0.01;

    public readonly VectorField Carried = new(pool.Scratch(), pool.Scratch());

    public readonly Field Spreading = pool.Scratch();

    /// <summary>(1 − p) times the velocity of a bed wave, on the bed's clock (m/s).</summary>
    public readonly VectorField Celerity = new(pool.Scratch(), pool.Scratch());

    private readonly FlowFields flow = flow;
    private readonly BedShear shear = shear;
    private readonly BedResponse response = response;
    private Field? curvature;

    /// <param name="bending">The curvature that drives the secondary flow; null for none.</param>
    public void Update(Field? bending)
    {
        curvature = bending;
        bool takesGrainShear = options.BedLoad!.TakesGrainShear;
        switch (options.BedLoad.Formula)
        {
            case BedLoadFormula.VanRijn:
                Update(new VanRijn(options.Grains));
                break;
            case BedLoadFormula.VanRijn1993:
                Update(new VanRijn1993(options.Grains));
                break;
            case BedLoadFormula.MeyerPeterMuller or BedLoadFormula.MeyerPeterMullerShields:
                Update(new MeyerPeterMuller(takesGrainShear));
                break;
            case BedLoadFormula.Wu:
                Update(default(WuWangJia));
                break;
            case BedLoadFormula.WilcockCrowe:
                Update(new WilcockCrowe(takesGrainShear));
                break;
            case BedLoadFormula.Recking:
                Update(new Recking(options.Grains, options.Bed, takesGrainShear));
                break;
            case BedLoadFormula.SandToGravel:
                Update(new SandToGravel(options.Grains, takesGrainShear));
                break;
            default:
                Update(default(EngelundHansen));
                break;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public (Wide X, Wide Y) At(nint k) =>
        (Carried.X[k] - Spreading[k] * shear.Slope.X[k], Carried.Y[k] - Spreading[k] * shear.Slope.Y[k]);

    private void Update<TFormula>(TFormula formula)
        where TFormula : struct, IBedLoad => sweep.Run(new Kernel<TFormula>(this, formula, options));

    private readonly struct Kernel<TFormula>(LoadCapacity load, TFormula formula, SedimentOptions options)
        : IKernel
        where TFormula : struct, IBedLoad
    {
        private readonly double scale = options.BedLoad!.Factor * options.Grains.RateScale;
        private readonly double spiralFactor = options.BedLoad.Spiral;
        private readonly double perDeflection = options.SlopeEffects ? 1 / options.BedLoad.Deflection : 0;
        private readonly NodeValues repose = options.FeltRepose;
        private readonly double perSolid = 1 / options.Solidity;
        private readonly double perGravity = 1 / load.flow.Gravity;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var flow = load.flow;
            var slope = load.shear.Slope;
            var shields = load.shear.At(k);
            var (rate, response) = formula.Rate(shields);
            if (load.shear.Lead is { } lead)
            {
                var (factor, quickening) = lead.OnBedLoad(k, scale * response);
                (rate, response) = formula.Rate(shields.AtSpeed(factor));
                response *= quickening;
            }

            Wide u = load.shear.Current.Velocity.X[k];
            Wide v = load.shear.Current.Velocity.Y[k];
            Wide speed = Hypot(u, v);
            Wide depth = flow.FrictionDepth(k);
            Wide carriedShare = Min(DensestLoad * speed * depth / (scale * rate + Tiny), 1);
            Wide kept = scale * carriedShare * BedCurrent.Cover(flow, k);
            rate = kept * rate;
            response = kept * response;

            var turn = load.curvature is { } curvature
                ? Min(Max(spiralFactor * depth * curvature[k], -MostTurn), MostTurn)
                : Wide.Zero;
            var perLength = 1 / (speed * Sqrt(1 + turn * turn) + Tiny);
            Wide alongX = (u - turn * v) * perLength;
            Wide alongY = (v + turn * u) * perLength;
            Wide shieldsNumber = Select(shields.Total > 0, shields.Total, shields.OnGrains);
            Wide slopeWeight = perDeflection / Sqrt(Max(shieldsNumber, LeastShields));

            // Up a slope near G the direction is undefined, and the load fades.
            Wide directionX = alongX - slopeWeight * slope.X[k];
            Wide directionY = alongY - slopeWeight * slope.Y[k];
            Wide carried = rate / Max(Hypot(directionX, directionY), 0.5);
            load.Carried.X[k] = carried * alongX;
            load.Carried.Y[k] = carried * alongY;
            load.Spreading[k] = carried * slopeWeight;

            Wide crossing = flow.Geometry.Element.CrossingRate(u, v, k);
            var (share, phase) = WaveShare(k, response, speed, crossing);
            load.Celerity.X[k] = share * u;
            load.Celerity.Y[k] = share * v;

            // k₁ and k₂ spread the bed too, through the nodes' slopes, which reach twice as far.
            var spreading = carried * slopeWeight + 0.125 * repose.Inverse(k) * response;
            var answer = new Answer(perSolid * share * phase, perSolid * share, perSolid * spreading);
            load.response.Add(
                k,
                load.shear.Share,
                answer,
                turnover: perSolid * rate * crossing / (speed + Tiny)
            );
        }

        /// <summary>
        /// De Vries' celerity over the water's speed, ψ / (1 − Fr²). At critical flow the coupling with the
        /// water bounds it to √(ψ/2). Friction adds 3 i S/(k h) to 1 − Fr², with k = π/Δs for a zigzag: a
        /// thin sheet follows the bed, and does not speed up over a bump.
        /// </summary>
        /// <param name="response">U ∂q/∂U (m²/s).</param>
        /// <param name="crossing">U/Δs (1/s).</param>
        /// <returns>Its size, and the cosine of its phase, which is −1 in rapids.</returns>
        [MethodImpl(AggressiveInlining)]
        private (Wide Size, Wide Phase) WaveShare(nint k, Wide response, Wide speed, Wide crossing)
        {
            Wide perDischarge = 1 / (speed * load.flow.NodeDepth[k] + Tiny);
            Wide psi = response * perDischarge;
            Wide squaredFroude = speed * speed * speed * perDischarge * perGravity;
            Wide fallPerDepth = load.flow.Drag[k] * squaredFroude * speed / (crossing + Tiny);
            Wide squaredStiffness = Square(1 - squaredFroude) + Square(3 / Math.PI * fallPerDepth);
            Wide gain = 1 / Sqrt(squaredStiffness + 2 * perSolid * psi + Tiny);
            return (psi * gain, (1 - squaredFroude) * gain);
        }
    }
}

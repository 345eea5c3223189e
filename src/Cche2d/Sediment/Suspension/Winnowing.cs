using Cche2d.Flow.State;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment.Suspension;

/// <summary>
/// Makes suspension's sorting of the active layer implicit. In a step, the water could pick up a thickness T
/// from a bed of one size, and T̄ from the mixture. A size with more than T̄ runs out of the layer of thickness
/// L, so its exchange is divided by 1 + (T − T̄)/L. Sizes that go alike would still sort too far, so
/// the layer is deepened to what each then picks up; where it may owe, to that times the others' share.
/// </summary>
internal sealed class Winnowing(FlowFields flow, Sweep sweep, Stratigraphy layers, SuspendedLoad[] loads)
{
    /// <summary>Keeps round-off from reading as a short supply.</summary>
    private const double Margin = 1.01;

    /// <param name="bedTime">The step on the bed's clock (s).</param>
    /// <returns>
    /// How far that has slowed sorting, as a mean over the wet bed: the layers by which it was deepened, and
    /// the share of the surface whose load was held back.
    /// </returns>
    public double Apply(double bedTime)
    {
        var (deepened, area, _) = sweep.Reduce(new Kernel(flow, layers, loads, bedTime));
        return deepened / (area + Tiny);
    }

    private readonly struct Kernel(
        FlowFields flow,
        Stratigraphy layers,
        SuspendedLoad[] loads,
        double bedTime
    ) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide perArea = bedTime / (flow.Geometry.NodeArea[k] + 1e-30);
            Wide ofMixture = Wide.Zero;
            foreach (var load in loads)
            {
                ofMixture += perArea * PickUp(load, k);
            }

            Wide wetArea = (flow.NodeDepth[k] > 0) & flow.Geometry.NodeArea[k];
            Wide crossing = flow.Geometry.Element.CrossingRate(
                flow.Now.Velocity.X[k],
                flow.Now.Velocity.Y[k],
                k
            );
            Wide passing = crossing * flow.NodeDepth[k] * wetArea;
            Wide needed = Wide.Zero;
            Wide unlikeness = Wide.Zero;
            Wide perLayer = 1 / layers.FullThickness(k);
            foreach (var load in loads)
            {
                Wide ofSize = perArea * PickUp(load, k) / (load.Share.Fraction(k) + 1e-30);
                Wide kept = 1 / (1 + Positive(ofSize - ofMixture) * perLayer);

                // Only what the water carries off is really held back. The rest would settle on the spot.
                Wide carriedOff = passing / (passing + load.Scalar.Exchange.Rate[k] + Tiny);
                Wide renewals = carriedOff * Positive(ofSize - ofMixture) * perLayer;
                tally.Sum += wetArea * load.Share.Fraction(k) * renewals / (1 + renewals);
                unlikeness += 2 * load.Share.Fraction(k) * Positive(ofSize / (ofMixture + 1e-30) - 1);
                load.Scalar.Exchange.Rate[k] *= kept;
                Wide held = Select(load.MayOwe(k), 1 - load.Share.Fraction(k), new Wide(Margin));
                needed = Max(needed, kept * ofSize * held);
            }

            Wide thickness = layers.Thickness(k);
            tally.SecondSum += wetArea;
            if (Any(needed > thickness))
            {
                Deepen(k, Max(needed, thickness));

                // Sizes that go alike do not sort, however deep the layer.
                tally.Sum += wetArea * Min(unlikeness, 1) * Positive(layers.Thickness(k) * perLayer - 1);
            }
        }

        /// <summary>The equilibria follow the fractions, as the substrate is mixed in.</summary>
        private void Deepen(nint k, Wide thickness)
        {
            foreach (var load in loads)
            {
                load.Scalar.Exchange.Target[k] /= layers.Fractions[load.Share.Size][k] + 1e-12;
            }

            layers.Settle(k, thickness);
            foreach (var load in loads)
            {
                load.Scalar.Exchange.Target[k] *= layers.Fractions[load.Share.Size][k] + 1e-12;
            }
        }

        /// <summary>m³ of bed in a second.</summary>
        [MethodImpl(AggressiveInlining)]
        private static Wide PickUp(SuspendedLoad load, nint k) =>
            load.Scalar.Exchange.Rate[k] * load.Scalar.Exchange.Target[k] * (1 / load.BulkDensity);
    }
}

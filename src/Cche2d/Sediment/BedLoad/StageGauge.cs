using Cche2d.Flow.State;
using Cche2d.Sediment.Stress;

namespace Cche2d.Sediment.BedLoad;

/// <summary>Sums van Rijn's transport stage T times the discharge, and the discharge itself.</summary>
internal readonly struct StageGauge(FlowFields flow, BedShear shear) : IReduction
{
    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k, ref Tally tally)
    {
        Wide speed = Hypot(flow.Now.Velocity.X[k], flow.Now.Velocity.Y[k]);
        Wide weight = flow.Geometry.NodeArea[k] * flow.NodeDepth[k] * speed * shear.Share.Fraction(k);
        tally.Sum += weight * shear.At(k).Stage;
        tally.SecondSum += weight;
    }
}

using Cche2d.Flow.TimeMarching;

namespace Cche2d.Processes.Infiltration;

/// <summary>
/// The Soil Conservation Service's losses. Of a depth P of rain, Q = E²/(E + S) runs off, where E is what P
/// exceeds 0.2 S by.
/// </summary>
/// <param name="retention">S by cell (m).</param>
internal sealed class CurveNumber(FieldPool pool, Sweep sweep, Field retention) : Soil(pool)
{
    private const double InitialShare = 0.2;

    /// <summary>P (m).</summary>
    private double fallen;

    /// <summary>S (m), which the method gives in inches.</summary>
    public static double Retention(double number) => 0.0254 * (1000 / number - 10);

    public override bool Drains(nint cell) => false;

    /// <summary>A steady run loses the share of the rain that is being lost now.</summary>
    public override void Ask(StepPlan plan, double rain) =>
        sweep.Run(new Loss(retention, Demand, fallen, rain * plan.RealDuration, rain));

    public override void Age(double duration, double rain) => fallen += rain * duration;

    public override void Visit(IStateVisitor visitor)
    {
        base.Visit(visitor);
        visitor.Visit("infiltration.retention", retention);
        visitor.Visit("infiltration.rain", ref fallen);
    }

    /// <summary>While E goes from E₀ to E₁, the share S²/((E₀ + S)(E₁ + S)) of the rain is lost.</summary>
    private readonly struct Loss(Field retention, Field demand, double fallen, double falling, double rain)
        : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide s = retention[k];
            Wide excess = fallen - InitialShare * s;
            Wide initialShare = Min(Positive(-excess) / (falling + Tiny), 1);
            Wide laterShare = Square(s) / ((Positive(excess) + s) * (Positive(excess + falling) + s) + Tiny);
            demand[k] = rain * Min(initialShare + (1 - initialShare) * laterShare, 1);
        }
    }
}

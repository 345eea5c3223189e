using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;

namespace Cche2d.Flow.Surface;

/// <summary>
/// A bulk viscosity for moving bores (von Neumann and Richtmyer): during the passes, the level stands for
/// η + T max(∂h/∂t, 0). With T the time in which a wave crosses half a cell, that damps as upwinding the
/// waves would. Steady flow feels nothing, and the <see cref="BoreSensor"/> keeps T from smooth waves.
/// </summary>
internal sealed class BoreViscosity(FlowFields flow, FieldPool pool, Sweep sweep)
{
    /// <summary>In longer steps T is small beside the step's own damping.</summary>
    private const double MostWaveCourant = 5;

    /// <summary>T by cell (s).</summary>
    public Field Time { get; } = pool.Scratch();

    public static bool ActsIn(StepPlan plan) => plan.WaveCourant < MostWaveCourant;

    public void Visit(IStateVisitor visitor) => visitor.AddedIn(version: 2).Visit("bore_time", Time);

    /// <summary>Adds the pressure to the first iterate.</summary>
    public void Begin(StepPlan plan)
    {
        if (ActsIn(plan) && plan.PredictorShare > 0)
        {
            sweep.Run(new AddPressure(flow, Time));
        }
    }

    /// <summary>Takes it out of the level again, while the depth is still that of the base state.</summary>
    public void Finish(StepPlan plan)
    {
        if (ActsIn(plan))
        {
            sweep.Run(new RemovePressure(flow, Time, plan.ImplicitTime));
        }
    }

    /// <summary>Finds T for the next step.</summary>
    public void Accept(StepPlan plan)
    {
        if (ActsIn(plan))
        {
            sweep.Run(new BoreSensor(flow, Time, plan.Duration));
        }
        else
        {
            sweep.Run(new Clear(Time));
        }
    }

    private readonly struct AddPressure(FlowFields flow, Field time) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => flow.Now.Level[k] += time[k] * Positive(flow.PastRise[k]);
    }

    /// <summary>
    /// The wet share is that before the last correction. Where that flooded a sub-grid cell, it would take the
    /// level below the bed.
    /// </summary>
    private readonly struct RemovePressure(FlowFields flow, Field time, double tau) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide gained = Positive(flow.FreshMeanDepth(k) - flow.Now.Depth[k]);
            Wide pressure = time[k] / (tau + time[k]) * gained / (flow.WetShare(k) + Tiny);
            flow.Now.Level[k] -= Min(pressure, Positive(flow.LevelDepth(k)));
        }
    }
}

namespace Cche2d.Flow.Momentum;

/// <summary>
/// A turbulence closure. Only one with a state of its own needs more than <see cref="Compute"/>.
/// </summary>
internal abstract class Closure
{
    public virtual bool UsesGradient => false;

    public virtual bool VanishesAtRest => false;

    /// <summary>
    /// Writes ν_t + <paramref name="added"/> (m²/s) at wet nodes, and 0 at dry ones. The velocity
    /// gradient is up to date.
    /// </summary>
    public abstract void Compute(Field viscosity, double added);

    /// <summary>Follows the flow through a finished step. False if the step has failed.</summary>
    public virtual bool Advance(double duration) => true;

    public virtual void Save() { }

    public virtual void Restore() { }

    /// <summary>Takes up a flow that was set from outside.</summary>
    public virtual void Restart() { }

    public virtual void Visit(IStateVisitor visitor) { }
}

namespace Cche2d.Flow.Boundaries;

/// <summary>A boundary value in time.</summary>
internal abstract class Forcing
{
    public abstract double At(double time);

    /// <summary>The exact mean from start to end.</summary>
    public abstract double Mean(double start, double end);

    /// <summary>The latest time, up to <paramref name="end"/>, that a step can reach without missing a feature.</summary>
    public abstract double Reach(double start, double end);
}

internal sealed class Constant(double value) : Forcing
{
    public override double At(double time) => value;

    public override double Mean(double start, double end) => value;

    public override double Reach(double start, double end) => end;
}

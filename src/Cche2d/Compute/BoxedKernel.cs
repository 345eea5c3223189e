namespace Cche2d.Compute;

/// <summary>
/// A kernel whose type is not known until a model is built. It costs one virtual call a row, and its
/// formula stays inlined in its own loop.
/// </summary>
internal abstract class BoxedKernel
{
    public static BoxedKernel Of<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel => new Box<TKernel>(kernel);

    public abstract void Apply(ReadOnlySpan<Stretch> stretches);

    public abstract void Run(Sweep sweep);

    private sealed class Box<TKernel>(TKernel kernel) : BoxedKernel
        where TKernel : struct, IKernel
    {
        public override void Apply(ReadOnlySpan<Stretch> stretches) => Sweep.Apply(kernel, stretches);

        public override void Run(Sweep sweep) => sweep.Run(kernel);
    }
}

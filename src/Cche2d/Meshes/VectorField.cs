namespace Cche2d.Meshes;

/// <summary>A vector per node or edge, stored as two fields.</summary>
internal readonly struct VectorField(Field x, Field y)
{
    public readonly Field X = x;
    public readonly Field Y = y;

    public Point At(nint k) => new(X.At(k), Y.At(k));

    public void Set(nint k, Point value)
    {
        X.At(k) = value.X;
        Y.At(k) = value.Y;
    }
}

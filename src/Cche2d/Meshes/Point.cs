namespace Cche2d.Meshes;

/// <summary>A place or a vector in the plane.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double SquaredLength => Dot(this);

    public double Length => Math.Sqrt(SquaredLength);

    public Point Unit => this / Length;

    /// <summary>Turned a right angle anticlockwise.</summary>
    public Point Left => new(-Y, X);

    [MethodImpl(AggressiveInlining)]
    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    [MethodImpl(AggressiveInlining)]
    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    [MethodImpl(AggressiveInlining)]
    public static Point operator *(double factor, Point a) => new(factor * a.X, factor * a.Y);

    [MethodImpl(AggressiveInlining)]
    public static Point operator /(Point a, double divisor) => new(a.X / divisor, a.Y / divisor);

    public static Point Min(Point a, Point b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y));

    public static Point Max(Point a, Point b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y));

    /// <summary>Shortened to this length, if it is longer.</summary>
    public Point AtMost(double length) => Math.Min(length / (Length + Tiny), 1) * this;

    [MethodImpl(AggressiveInlining)]
    public double Dot(Point other) => X * other.X + Y * other.Y;

    [MethodImpl(AggressiveInlining)]
    public double Cross(Point other) => X * other.Y - Y * other.X;
}

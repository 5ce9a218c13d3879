namespace VslamEval.Numerics;

/// <summary>A view of a matrix stored by rows. Copies of it, and its blocks, share the numbers.</summary>
internal readonly struct Matrix
{
    public Matrix(int rows, int columns)
        : this(new double[rows * columns], 0, rows, columns, columns) { }

    private Matrix(double[] data, int offset, int rows, int columns, int stride) =>
        (Data, Offset, Rows, Columns, Stride) = (data, offset, rows, columns, stride);

    public int Rows { get; }

    public int Columns { get; }

    public double[] Data { get; }

    public int Offset { get; }

    public int Stride { get; }

    public ref double this[int row, int column] => ref Data[Offset + row * Stride + column];

    public static Matrix Identity(int size)
    {
        var identity = new Matrix(size, size);
        for (var i = 0; i < size; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    /// <summary>A square matrix of which only the entries up to <paramref name="reach"/> from the diagonal may be used: the others share their places.</summary>
    public static Matrix Banded(int size, int reach) =>
        Math.Min(size, 2 * reach) is var stride
            ? new(new double[checked(size * (stride + 1))], 0, size, size, stride)
            : default;

    /// <summary>A matrix of any content on a buffer that is reused, and replaced only when it is too small.</summary>
    public static Matrix Over(ref double[] buffer, int rows, int columns)
    {
        if (buffer.Length < rows * columns)
        {
            buffer = new double[rows * columns * 3 / 2];
        }

        return new(buffer, 0, rows, columns, columns);
    }

    public Span<double> Row(int row) => Data.AsSpan(Offset + row * Stride, Columns);

    public Matrix Block(int row, int column, int rows, int columns) =>
        (row | column | rows | columns) >= 0 && row + rows <= Rows && column + columns <= Columns
            ? new(Data, Offset + row * Stride + column, rows, columns, Stride)
            : throw new ArgumentOutOfRangeException(nameof(rows), "The block leaves the matrix.");

    public void Clear()
    {
        for (var row = 0; row < Rows; row++)
        {
            Row(row).Clear();
        }
    }

    public void CopyTo(Matrix target)
    {
        for (var row = 0; row < Rows; row++)
        {
            Row(row).CopyTo(target.Row(row));
        }
    }

    /// <summary>Adds a multiple of a matrix of the same shape, and returns this one.</summary>
    public Matrix Add(double factor, Matrix other)
    {
        for (var row = 0; row < Rows; row++)
        {
            Kernels.Best.AddScaled(Row(row), factor, other.Row(row));
        }

        return this;
    }

    /// <summary>Copies the upper triangle to the lower, in tiles so that the column walk stays in cache.</summary>
    public void MirrorUpper()
    {
        const int Tile = 16;
        for (var first = 0; first < Rows; first += Tile)
        {
            for (var row = first + 1; row < Rows; row++)
            {
                var target = Row(row);
                for (int column = first, end = Math.Min(first + Tile, row); column < end; column++)
                {
                    target[column] = this[column, row];
                }
            }
        }
    }

    /// <summary>The plain product, for matrices too small to be worth a kernel.</summary>
    public Matrix Times(Matrix other)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other.Rows, Columns);
        var product = new Matrix(Rows, other.Columns);
        for (var row = 0; row < Rows; row++)
        {
            for (var inner = 0; inner < Columns; inner++)
            {
                Kernels.Best.AddScaled(product.Row(row), this[row, inner], other.Row(inner));
            }
        }

        return product;
    }

    public Matrix Transposed()
    {
        var transposed = new Matrix(Columns, Rows);
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < Columns; column++)
            {
                transposed[column, row] = this[row, column];
            }
        }

        return transposed;
    }
}

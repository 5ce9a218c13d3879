namespace VslamEval.Numerics.Dense;

/// <summary>A view of a matrix stored by rows. Copies of it, and its blocks, share the numbers.</summary>
internal readonly struct Matrix
{
    /// <summary>A matrix of zeros with its own storage.</summary>
    public Matrix(int rows, int columns)
        : this(new double[rows * columns], offset: 0, rows, columns, stride: columns) { }

    private Matrix(double[] data, int offset, int rows, int columns, int stride)
    {
        Data = data;
        Offset = offset;
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The storage, which for a block is that of the whole matrix.</summary>
    public double[] Data { get; }

    /// <summary>Where the first entry lies in <see cref="Data"/>.</summary>
    public int Offset { get; }

    /// <summary>How far apart the rows start in <see cref="Data"/>.</summary>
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

    /// <summary>
    /// A square matrix of which only the entries up to <paramref name="reach"/> from the diagonal may be used. Its rows
    /// overlap in memory, so that only the band takes room, and the entries outside it share the band's places.
    /// </summary>
    public static Matrix Banded(int size, int reach)
    {
        var stride = Math.Min(size, 2 * reach);
        var data = new double[checked(size * (stride + 1))];
        return new Matrix(data, offset: 0, size, size, stride);
    }

    /// <summary>
    /// A matrix on a buffer that is reused, so its content is whatever was left there. A buffer that is too small is
    /// replaced by one with room to grow.
    /// </summary>
    public static Matrix Over(ref double[] buffer, int rows, int columns)
    {
        if (buffer.Length < rows * columns)
        {
            buffer = new double[rows * columns * 3 / 2];
        }

        return new Matrix(buffer, offset: 0, rows, columns, stride: columns);
    }

    public Span<double> Row(int row) => Data.AsSpan(Offset + row * Stride, Columns);

    /// <summary>A view of the part of the given size whose top left entry is (row, column).</summary>
    public Matrix Block(int row, int column, int rows, int columns)
    {
        var isAnyNegative = (row | column | rows | columns) < 0;
        if (isAnyNegative || row + rows > Rows || column + columns > Columns)
        {
            throw new ArgumentOutOfRangeException(nameof(rows), "The block leaves the matrix.");
        }

        return new Matrix(Data, Offset + row * Stride + column, rows, columns, Stride);
    }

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

    /// <summary>Copies the upper triangle to the lower.</summary>
    public void MirrorUpper()
    {
        // The source is read down its columns. Taking a few of its rows at a time keeps them in the cache.
        const int TileColumns = 16;
        for (var firstColumn = 0; firstColumn < Rows; firstColumn += TileColumns)
        {
            for (var row = firstColumn + 1; row < Rows; row++)
            {
                var target = Row(row);
                var endColumn = Math.Min(firstColumn + TileColumns, row);
                for (var column = firstColumn; column < endColumn; column++)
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

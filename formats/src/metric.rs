//! The names of the metrics.

crate::named! {
    /// How distance is measured between coordinates.
    pub enum MetricName as "metric" {
        /// In a straight line.
        Euclidean = "euclidean",
        /// One axis at a time.
        Manhattan = "manhattan",
        /// All axes at once.
        Chebyshev = "chebyshev",
        /// Great-circle kilometres, from latitude and longitude.
        Geo = "geo",
    }
}

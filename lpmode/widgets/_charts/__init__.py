"""The explorers' pictures. Python describes them, and the browser draws them.

`chart` is the description, `panels` makes those that explorers share, and `html` lays them out.
`charts.js` draws them, with hover and zoom, for the widget in `picture` and for the site alike.
A general library would add megabytes to every notebook and still lack axes on a user's own scale.
"""

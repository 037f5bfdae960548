"""What stands around every page.

`middleware` is the way in: it holds each request to the rules in `access`.

    errors         the error pages
    form_renderer  the templates that draw input forms
    health         the answer for monitors
    history        the page that lists every change
    links          links, buttons and tabs, shown to the roles that may use them
    server         the listening socket and the web server
    unsent         a posted form that could not be acted on, kept to be sent again
"""
